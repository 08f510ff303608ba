"""The joint estimate: of all plausible rocks at a depth, which give these logs, and what is TC?

"Eq." in this folder refers to docs/joint.md. The modules follow the order of its sections:

    parameters     the numbers of data/joint.toml, which every step is given
    readings       1       the logs as the estimate reads them
    varieties      2, 3    the varieties of rock, and what each log reads in them
    fit            4 to 6  the best fit, its evidence, and the well's own compaction trend
    context        7, 12   the probability of each rock, among the beds around it
    mixing         8, 11   TC across the bedding, and along it
    band           9       one TC and its band
    overburden     10      the rock above the log
    usual                  the TC of a rock that has no log
    estimate       all of it, in order
"""

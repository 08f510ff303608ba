"""The joint estimate: of all plausible rocks at a depth, which give these logs, and what is TC?

"Eq." in this folder refers to docs/joint.md. The modules follow the order of its sections:

    parameters     the numbers of data/joint.toml
    readings       1  the logs as the estimate reads them
    priors         2  the varieties of rock, before any log is read
    responses      3  what each log reads in each variety
    fit            4, 5  the likelihood, the best fit and the evidence
    burial         6  the well's own shift of the compaction trend
    context        7  the probability of each rock, among the beds around it
    formations     7  and in its formation
    conductivity   8  the mixing law
    pooling, band  9  TC and its band
    overburden     10 the rock above the log
    bedding        11 TC along the bedding
    estimate       all of it, in order
"""

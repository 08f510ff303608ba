"""From a well's curves to the logs that the models use.

A curve is a column of the file. A log is a quantity such as bulk density, in thermlog's fixed unit
for it, and may be spliced from several curves. `pick` runs the steps in this order: `recognise`,
`candidates`, `units`, `splice`, `behaviour`. `screen` then drops bad readings.
"""

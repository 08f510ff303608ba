"""The records that pass between the parts: boreholes, measurements, results and summaries."""

"""The QC sheet of `run`: the picks and crossplots behind a well's TC."""

"""The published models: Orlander, Fuchs, Gegenhuber, the geometric mean and a fixed value."""

~Version
VERS .      2.0                  : LAS version
WRAP .      NO                   : One line per depth
~Well
STRT .M     30.0                 : First depth
 STOP     .M         2110.0               : Last depth
# input had STEP .M     0 : Step
 STEP     .M         160                  : Step
NULL .      -999.25              : Null value
WELL .      SYNTHETIC WEST-1     : Well
UWI  .      SYNTHETIC-4          : Unique well identifier
COMP .      SYNTHETIC            : COMP
FLD  .      SYNTHETIC            : FLD
LOC  .      SYNTHETIC            : LOC
PROV .      SYNTHETIC            : PROV
SRVC .      SYNTHETIC            : SRVC
DATE .      SYNTHETIC            : DATE
~Curve
DEPT .M                          : Depth
GR   .GAPI                       : Gamma ray
RHOB .G/C3                       : Bulk density
NPHI .V/V                        : Neutron porosity
DT   .US/F                       : Compressional slowness
PEF  .B/E                        : Photoelectric factor
RT   .OHMM                       : Deep resistivity
CALI .IN                         : Caliper
 TC       .W/M/K                          : Thermal conductivity at ambient conditions
 TC_P10   .W/M/K                          : Low end of the 80 % band of TC
 TC_P90   .W/M/K                          : High end of the 80 % band of TC
 TC_COMMON.                               : Standard deviation of ln TC that a whole basin shares
 TC_ALONG .W/M/K                          : TC along the bedding
 TC_MATRIX.W/M/K                          : TC of the solids, which gives TC by the geometric mean with the pore fluid
 TC_MODEL .                               : Code of the model that gave TC
 TC_QC    .                               : Sum of quality flags
 TC_ORL   .W/M/K                          : TC by the Orlander model
 TC_FUCHS .W/M/K                          : TC by the Fuchs equations
 TC_GEG   .W/M/K                          : TC by the Gegenhuber correlations
 TC_GEO   .W/M/K                          : TC by the geometric mean
 TC_JOINT .W/M/K                          : TC by the joint estimate of the rock
 FUCHS_EQ .                               : Number of the equation behind TC_FUCHS
 ROCK     .                               : Code of the rock type
 VSH      .V/V                            : Shale share of the solids
 VCLAY    .V/V                            : Clay share of the bulk
 PHIT     .V/V                            : Total porosity
 DELTA    .                               : P-wave approximation of Biot's coefficient
 BIOT     .                               : Biot's coefficient
 TDIFF    .MM2/S                          : Thermal diffusivity
 SHC      .J/KG/K                         : Specific heat capacity
 VHC      .MJ/M3/K                        : Volumetric heat capacity
 RHP      .UW/M3                          : Radiogenic heat production
~Parameter
BS   .IN    8.5                  : Bit size
~Other
Synthetic logs, made from mineral and pore volumes. Not a real well.
--- thermlog run ---
thermlog version: 0.4.0
input SHA-256: f02abc2ecda46ad8415bcb8344f75d03ee68dae57ab1931166f9654fd55330b4
curves added: TC TC_P10 TC_P90 TC_COMMON TC_ALONG TC_MATRIX TC_MODEL TC_QC TC_ORL TC_FUCHS TC_GEG TC_GEO TC_JOINT FUCHS_EQ ROCK VSH VCLAY PHIT DELTA BIOT TDIFF SHC VHC RHP
log gr: GR in gAPI
log rhob: RHOB in g/cm3
log nphi: NPHI in v/v
log dt: DT in us/ft
log pef: PEF in b/e
log rt: RT in ohm.m
log caliper: CALI in in
shale: top 30.0, base 1150.0, method linear, gr_clean 8.5, gr_shale 87.8
shale: top 1150.0, base 2110.0, method linear, gr_clean 28.2, gr_shale 119.4
TC_MODEL: 1 orlander, 2 fuchs, 3 gegenhuber, 4 geometric, 5 fixed, 6 joint
ROCK: 1 sandstone, 2 shale, 3 limestone, 4 dolomite, 5 marl, 6 halite, 7 anhydrite, 8 coal, 9 granite, 10 quartz_granite, 11 basalt, 12 gypsum, 13 potash_salt, 14 chert, 15 tuff, 16 quartzite, 17 schist, 18 rhyolite
TC_QC 1: impossible reading dropped
TC_QC 2: flat-lined log dropped
TC_QC 4: pad logs dropped in bad hole
TC_QC 8: sonic spike dropped
TC_QC 16: spoiled PEF dropped
TC_QC 32: invalid shear slowness dropped
TC_QC 64: porosity clipped
TC_QC 128: Biot's coefficient at a limit
TC_QC 256: Orlander's suspended volume capped
TC_QC 512: better Fuchs equation passed over, its logs or result out of range
TC_QC 1024: model outside the rock or range it was made for
file names: ["West-1"]
position: {"x": "1000", "y": "5200"}
top: ["Cover Sand", 30.0, null, ""]
top: ["Upper Clay", 240.0, null, ""]
top: ["Chalk", 760.0, null, ""]
top: ["Lower Clay", 1180.0, null, ""]
top: ["Seal", 1640.0, null, ""]
top: ["Reservoir", 1860.0, null, ""]
top: ["Floor", 2080.0, null, ""]
rock: [NaN, NaN, "Cover Sand", {"sandstone": 1.0}]
rock: [NaN, NaN, "Upper Clay", {"shale": 1.0}]
rock: [NaN, NaN, "Chalk", {"limestone": 1.0}]
rock: [NaN, NaN, "Lower Clay", {"shale": 1.0}]
rock: [NaN, NaN, "Seal", {"shale": 1.0}]
rock: [NaN, NaN, "Reservoir", {"sandstone": 0.99, "shale": 0.01}]
rock: [NaN, NaN, "Floor", {"shale": 1.0}]
rock: [2082.0, 2200.0, "", {"shale": 1.0}]
tables: {"tops": "187ea8bd89326be9a6bb5951840ede231f2e576bf33be8599bf470a2115a65cd", "lithology": "5f8d0802794e7e71d0affc927cebcabfc17b475450a10938ed43bdd2250a4f55", "wells": "6a443797106ee73554a8a48af66818643c891096d27f3379793c13780fd2ff45"}
config:
model = "auto"
rock = "auto"
state = "saturated"
screen.washout = 2.5
screen.drho = 0.15
screen.wrong_unit = "refuse"
shale.method = "auto"
shale.clay_fraction = 0.6
shale.anisotropy = 1.6
porosity.method = "auto"
porosity.hydrocarbon_density = 0.2
porosity.a = 1.0
porosity.m = 2.0
porosity.n = 2.0
brine.surface_temperature = 10.0
brine.gradient = 30.0
biot.method = "auto"
biot.slope = 0.936
biot.intercept = 0.0
biot.hydrocarbon_modulus = 0.05
orlander.clay_threshold = 0.2
orlander.clay_tc = 6.0
gegenhuber.method = "regression"
gegenhuber.log_fluid = "water"
insitu.temperature = "sekiguchi"
insitu.pressure = "none"
core.shift = 0.0
core.window = 1.0
core.calibrate = false
header.use = true
datum.height = 0.0
heatflow.heat_flow = 65.0
heatflow.surface_temperature = 10.0
heatflow.temperature_shift = 0.0
heatflow.bht_correction = "none"
heatflow.heat_flow_error = 0.1
heatflow.surface_temperature_error = 1.5
heatflow.window = 200.0
heatflow.tc_error_shared = 0.5
heatflow.heat_production = true
heatflow.diffusivity = 1.0
reservoir.min_porosity = 0.1
reservoir.max_vsh = 0.4
reservoir.injection_temperature = 30.0
stress.top_density = 2.1
stress.water_depth = 0.0
stress.quartz_softening = false
--- end of thermlog ---
~ASCII
   30.0  22.9  -999.25  -999.25 104.8 -999.25 0.55 -999.25  2.7746  2.3070  3.3421  0.0209  2.8944  4.9364       6       0 -999.25  2.3296  2.6873  3.3538  2.7746      61       1  0.1816  0.0787  0.2777 -999.25 -999.25  1.0930  1155.1  2.5385  0.3492
  190.0  20.8  -999.25  -999.25  98.3 -999.25 0.85 -999.25  2.9357  2.4367  3.5396  0.0204  3.0628  5.0715       6       0 -999.25  2.5630  2.8469  3.5840  2.9357      61       1  0.1551  0.0689  0.2601 -999.25 -999.25  1.1731  1124.0  2.5025  0.3160
  350.0  89.0  -999.25  -999.25 111.3 -999.25 0.91 -999.25  1.5591  1.2234  1.9862  0.1263  2.0424  2.1388       6       0 -999.25  1.2900 -999.25  2.1109  1.5591      51       2  1.0000  0.4468  0.2553 -999.25 -999.25  0.6069  1132.8  2.5691  1.3936
  510.0  67.9  -999.25  -999.25 114.7 -999.25 0.59 -999.25  1.6500  1.3084  2.0801  0.1152  2.1107  2.3873       6       0 -999.25  1.8697 -999.25  2.3614  1.6500      51       2  0.7491  0.3263  0.2740 -999.25 -999.25  0.6360  1162.6  2.5943  1.0602
  670.0  83.1  -999.25  -999.25 112.1 -999.25 0.73 -999.25  1.5809  1.2431  2.0099  0.1247  2.0637  2.1956       6       0 -999.25  1.4269 -999.25  2.1686  1.5809      51       2  0.9407  0.4178  0.2598 -999.25 -999.25  0.6139  1139.8  2.5751  1.3003
  830.0   8.2  -999.25  -999.25  77.1 -999.25 2.05 -999.25  2.3193  2.0041  2.6804  0.0808  2.3818  3.1071       6       0 -999.25  3.3181 -999.25  2.3725  2.3193      30       3  0.0000  0.0000  0.1814 -999.25 -999.25  0.9140  1057.7  2.5376  0.1169
  990.0  10.5  -999.25  -999.25  79.2 -999.25 1.69 -999.25  2.2740  1.9639  2.6290  0.0810  2.3424  3.0900       6       0 -999.25  3.2120 -999.25  2.3050  2.2740      30       3  0.0252  0.0122  0.1909 -999.25 -999.25  0.8903  1071.8  2.5543  0.1533
 1150.0  13.4    2.385    0.210  76.7    4.67 2.19    8.43  2.2966  2.0123  2.6209  0.0801  2.3203  3.1322       6       0  2.1695  2.2945 -999.25  2.4713  2.2966      46       3  0.0000  0.0000  0.1916  0.7352  0.6881  0.8984  1071.8  2.5562  0.1991
 1310.0 115.0    2.403    0.368  98.4    3.09 2.09    8.49  1.6326  1.2581  2.1186  0.1512  2.2550  2.0419       6       0  3.0610  1.7323 -999.25  2.6111  1.6326      77       2  0.9518  0.4639  0.1877  0.8437  0.7897  0.6678  1017.4  2.4447  1.8044
 1470.0 109.5    2.378    0.353  98.0    3.17 2.20    8.52  1.6895  1.3058  2.1860  0.1487  2.3212  2.1522       6       0  2.9909  1.8127 -999.25  2.6554  1.6895      77       2  0.8914  0.4308  0.1945  0.8412  0.7874  0.6890  1031.2  2.4522  1.7175
 1630.0  88.5    2.369    0.333  95.3    2.81 1.97    8.61  1.8449  1.4335  2.3741  0.1424  2.5006  2.4001       6       0  3.0528  2.1973 -999.25  3.0951  1.8449      77       2  0.6612  0.3196  0.1944  0.8259  0.7730  0.7560  1030.1  2.4404  1.3857
 1790.0 104.7    2.515    0.246  85.8    2.98 5.48    8.55  1.9883  1.4893  2.6544  0.1787  2.9123  2.3056       6       0  3.8167  2.3917 -999.25  3.1967  1.9883      77       2  0.8388  0.4465  0.1128  0.7839  0.7337  0.8691   909.6  2.2878  1.6416
 1950.0  28.2    2.347    0.178  80.2    1.85 2.37    8.54  3.5709  3.0126  4.2326  0.0127  3.6694  5.3352       6       0  3.9242  3.5870  3.5119  4.8481  3.5709      77       1  0.0000  0.0000  0.1865  0.7093  0.6639  1.5211  1000.2  2.3475  0.4329
 2110.0 122.4    2.577    0.267  85.6    3.19 5.63    8.51  1.8266  1.3550  2.4625  0.1874  2.7260  2.0297       6       0  4.1842  2.1293 -999.25  3.0022  1.8266      77       2  1.0000  0.5467  0.0889  0.8059  0.7543  0.8093   875.9  2.2572  1.9213

~Version
VERS .      2.0                  : LAS version
WRAP .      NO                   : One line per depth
~Well
STRT .M     30.0                 : First depth
 STOP     .M         2270.0               : Last depth
# input had STEP .M     0 : Step
 STEP     .M         160                  : Step
NULL .      -999.25              : Null value
WELL .      SYNTHETIC EAST-3     : Well
UWI  .      SYNTHETIC-6          : Unique well identifier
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
input SHA-256: 54c70cb903f9332a86a472f49a982b23eb4a02c0ff6ec67775f7fd102f83d9cf
curves added: TC TC_P10 TC_P90 TC_COMMON TC_ALONG TC_MATRIX TC_MODEL TC_QC TC_ORL TC_FUCHS TC_GEG TC_GEO TC_JOINT FUCHS_EQ ROCK VSH VCLAY PHIT DELTA BIOT TDIFF SHC VHC RHP
log gr: GR in gAPI
log rhob: RHOB in g/cm3
log nphi: NPHI in v/v
log dt: DT in us/ft
log pef: PEF in b/e
log rt: RT in ohm.m
log caliper: CALI in in
shale: top 30.0, base 1150.0, method linear, gr_clean 11.1, gr_shale 90.0
shale: top 1150.0, base 2270.0, method linear, gr_clean 21.2, gr_shale 111.1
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
file names: ["East-3"]
position: {"x": "5900", "y": "4700"}
top: ["Cover Sand", 30.0, null, ""]
top: ["Upper Clay", 210.0, null, ""]
top: ["Chalk", 700.0, null, ""]
top: ["Lower Clay", 1040.0, null, ""]
top: ["Salt", 1260.0, null, ""]
top: ["Seal", 1760.0, null, ""]
top: ["Reservoir", 1950.0, null, ""]
top: ["Floor", 2170.0, null, ""]
rock: [NaN, NaN, "Cover Sand", {"sandstone": 1.0}]
rock: [NaN, NaN, "Upper Clay", {"shale": 1.0}]
rock: [NaN, NaN, "Chalk", {"limestone": 1.0}]
rock: [NaN, NaN, "Lower Clay", {"shale": 1.0}]
rock: [NaN, NaN, "Salt", {"halite": 1.0}]
rock: [NaN, NaN, "Seal", {"shale": 1.0}]
rock: [NaN, NaN, "Reservoir", {"sandstone": 0.99, "shale": 0.01}]
rock: [NaN, NaN, "Floor", {"shale": 1.0}]
rock: [2172.0, 2300.0, "", {"shale": 1.0}]
tables: {"tops": "5c36ad5f7ba56c053f7b420219e867bcbd8a3c5e4c6f030d2abfe0f61d6c8cb0", "lithology": "133c73806094d823aec886fd35fc23e25edd0c2f6baa6a13fa1e38d9b762a719", "wells": "db564c7573b88dc118424503bc6417ac03811edc28345f6fb6e3b0d7e3c4ccc4"}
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
   30.0  17.0  -999.25  -999.25 108.4 -999.25    0.53 -999.25  2.7740  2.3056  3.3410  0.0123  2.8415  5.1991       6       0 -999.25  3.4273  2.6105  3.4420  2.7740      51       1  0.0748  0.0316  0.2954 -999.25 -999.25  1.0798  1186.1  2.5690  0.2560
  190.0  20.1  -999.25  -999.25 103.1 -999.25    0.61 -999.25  2.8356  2.3571  3.4138  0.0159  2.9300  5.1149       6       0 -999.25  2.5148  2.7262  3.5154  2.8356      61       1  0.1141  0.0493  0.2796 -999.25 -999.25  1.1167  1157.8  2.5393  0.3049
  350.0  91.0  -999.25  -999.25 106.4 -999.25    1.09 -999.25  1.5954  1.2442  2.0449  0.1326  2.1181  2.1441       6       0 -999.25  1.2900 -999.25  2.1684  1.5954      51       2  1.0000  0.4571  0.2382 -999.25 -999.25  0.6290  1104.2  2.5362  1.4252
  510.0  84.0  -999.25  -999.25 121.9 -999.25    0.47 -999.25  1.5219  1.2103  1.9133  0.1127  1.9366  2.2057       6       0 -999.25  1.4657 -999.25  2.0853  1.5219      51       2  0.9240  0.3923  0.2924 -999.25 -999.25  0.5771  1196.8  2.6372  1.3146
  670.0  86.1  -999.25  -999.25 109.7 -999.25    0.82 -999.25  1.5943  1.2497  2.0331  0.1278  2.0951  2.1887       6       0 -999.25  1.4042 -999.25  2.1855  1.5943      51       2  0.9506  0.4270  0.2512 -999.25 -999.25  0.6230  1125.4  2.5591  1.3477
  830.0  10.9  -999.25  -999.25  77.5 -999.25    1.87 -999.25  2.3109  1.9971  2.6702  0.0808  2.3729  3.1040       6       0 -999.25  3.3050 -999.25  2.3611  2.3109      30       3  0.0000  0.0000  0.1832 -999.25 -999.25  0.9095  1060.3  2.5407  0.1596
  990.0  12.4  -999.25  -999.25  74.6 -999.25    2.42 -999.25  2.3860  2.0644  2.7538  0.0811  2.4595  3.1134       6       0 -999.25  3.3755 -999.25  2.4386  2.3860      30       3  0.0165  0.0083  0.1649 -999.25 -999.25  0.9514  1033.1  2.5080  0.1833
 1150.0  86.1    2.390    0.292  93.7    2.83    2.63    8.59  1.9209  1.4916  2.4738  0.1433  2.6089  2.4582       6       0  3.1369  2.3378 -999.25  3.0363  1.9209      77       2  0.7219  0.3556  0.1791  0.8196  0.7672  0.7976  1007.6  2.4083  1.3477
 1310.0   6.2    2.048   -0.025  68.1    4.67 1008.49    8.56  6.3971  5.6053  7.3006  0.0029  6.3971  6.4239       6     128 -999.25  6.7422 -999.25  6.5000  6.3971      12       6  0.0000  0.0000  0.0018  0.1040  0.0973  3.2423   914.4  1.9730  0.0853
 1470.0   1.5    2.051   -0.018  67.2    4.61  971.78    8.56  6.3585  5.5716  7.2565  0.0043  6.3585  6.3862       6     128 -999.25  6.6887 -999.25  6.5000  6.3585      12       6  0.0000  0.0000  0.0019  0.0649  0.0607  3.2225   913.2  1.9732  0.0111
 1630.0   2.0    2.041   -0.021  67.3    4.49 1086.55    8.52  6.4476  5.6504  7.3574  0.0009  6.4476  6.4765       6     128 -999.25  6.7451 -999.25  6.5000  6.4476      12       6  0.0000  0.0000  0.0019  0.0753  0.0704  3.2675   917.5  1.9733  0.0190
 1790.0 111.7    2.497    0.283  90.1    3.05    3.85    8.51  1.8061  1.3600  2.3985  0.1735  2.6164  2.1096       6       0  3.5762  2.0670 -999.25  2.7713  1.8061      77       2  1.0000  0.5239  0.1268  0.8127  0.7607  0.7768   931.1  2.3250  1.7522
 1950.0  20.2    2.392    0.162  79.7    1.87    2.81    8.59  3.7006  2.9698  4.4344  0.0300  3.8571  5.2760       6       0  4.1073  3.7583  3.5371  5.1929  3.7006      77       1  0.0000  0.0000  0.1656  0.7039  0.6588  1.6029   965.2  2.3087  0.3065
 2110.0  24.4    2.347    0.186  83.1    1.84    2.06    8.59  3.5077  2.9567  4.1614  0.0175  3.6413  5.2637       6       0  3.8085  3.6034  3.3749  4.7231  3.5077      77       1  0.0356  0.0173  0.1898  0.7367  0.6895  1.4883  1004.2  2.3569  0.3729
 2270.0 108.6    2.568    0.239  83.7    2.97    6.62    8.53  1.9432  1.4394  2.6233  0.1888  2.9085  2.1611       6       0  4.1477  2.2947 -999.25  3.0420  1.9432      77       2  0.9722  0.5337  0.0851  0.7924  0.7416  0.8666   873.2  2.2424  1.7032

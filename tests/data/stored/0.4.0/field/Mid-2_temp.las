~Version
VERS .      2.0                  : LAS version
WRAP .      NO                   : One line per depth
~Well
STRT .M     30.0                 : First depth
 STOP     .M         2110.0               : Last depth
# input had STEP .M     0 : Step
 STEP     .M         160                  : Step
NULL .      -999.25              : Null value
WELL .      SYNTHETIC MID-2      : Well
UWI  .      SYNTHETIC-5          : Unique well identifier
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
 TEMP_MODEL.DEGC                           : Modelled temperature
 TEMP_P10 .DEGC                           : Low end of the 80 % band of TEMP_MODEL
 TEMP_P90 .DEGC                           : High end of the 80 % band of TEMP_MODEL
 TEMP_GRAD.DEGC/KM                        : Modelled vertical temperature gradient
 TC_INSITU.W/M/K                          : TC at temperature and pressure, with gaps bridged
 HFLOW    .MW/M2                          : Modelled heat flow
~Parameter
BS   .IN    8.5                  : Bit size
~Other
Synthetic logs, made from mineral and pore volumes. Not a real well.
--- thermlog run ---
thermlog version: 0.4.0
input SHA-256: ac934deb75e9b349b1b3ea34cd4a913ff0363df2c8e5f2a86544ef775c5217e2
curves added: TC TC_P10 TC_P90 TC_COMMON TC_ALONG TC_MATRIX TC_MODEL TC_QC TC_ORL TC_FUCHS TC_GEG TC_GEO TC_JOINT FUCHS_EQ ROCK VSH VCLAY PHIT DELTA BIOT TDIFF SHC VHC RHP
log gr: GR in gAPI
log rhob: RHOB in g/cm3
log nphi: NPHI in v/v
log dt: DT in us/ft
log pef: PEF in b/e
log rt: RT in ohm.m
log caliper: CALI in in
shale: top 30.0, base 1150.0, method linear, gr_clean 7.5, gr_shale 89.6
shale: top 1150.0, base 2110.0, method linear, gr_clean 26.3, gr_shale 111.8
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
file names: ["Mid-2"]
position: {"x": "3400", "y": "4300"}
top: ["Cover Sand", 30.0, null, ""]
top: ["Upper Clay", 270.0, null, ""]
top: ["Chalk", 820.0, null, ""]
top: ["Lower Clay", 1210.0, null, ""]
top: ["Salt", 1520.0, null, ""]
top: ["Seal", 1680.0, null, ""]
top: ["Reservoir", 1900.0, null, ""]
top: ["Floor", 2150.0, null, ""]
rock: [NaN, NaN, "Cover Sand", {"sandstone": 1.0}]
rock: [NaN, NaN, "Upper Clay", {"shale": 1.0}]
rock: [NaN, NaN, "Chalk", {"limestone": 1.0}]
rock: [NaN, NaN, "Lower Clay", {"shale": 1.0}]
rock: [NaN, NaN, "Salt", {"halite": 1.0}]
rock: [NaN, NaN, "Seal", {"shale": 1.0}]
rock: [NaN, NaN, "Reservoir", {"sandstone": 0.99, "shale": 0.01}]
rock: [NaN, NaN, "Floor", {"shale": 1.0}]
rock: [1902.0, 2152.0, "", {"sandstone": 1.0}]
rock: [2152.0, 2260.0, "", {"shale": 1.0}]
tables: {"tops": "b95240ff438526f0a98400b9ebb1f6dc05170a50067ebaf52b7ef9b0e82aefa9", "lithology": "1dcc95ea3c73984747e20962d126ffb98b31687707c5af3d41c05b93ce627816", "wells": "8add67cb83515a739a5601dc9027b4dc89ad8bacfdd24e9d5fe20f018fa69fbc"}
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
--- thermlog heatflow ---
thermlog version: 0.4.0
input SHA-256: 25be2967e4d5facbb757ef87de00d54d5e4f2d2adbe93dd72b39ab3f8448fb3f
curves added: TEMP_MODEL TEMP_P10 TEMP_P90 TEMP_GRAD TC_INSITU HFLOW
mode: field
heat_flow_mw_m2: 65.08778
uncertainty_mw_m2: 6.180775
adjusted_heat_flow_mw_m2: 65.08778
given_heat_flow_mw_m2: 65.0
heat_flow_depth: 0.0
surface_heat_flow_mw_m2: 65.08778
surface_temperature_degc: 9.692488
depth_unit: m
tc_curve: TC
heat_produced_mw_m2: 1.643738
palaeoclimate_steps: 0
vertical_depth_from: none: the well is taken as vertical
datum_height_m: 0.0
field_fingerprint: f7a9a61a2be134cb41499ef6b79a08c1223ef824aaca9dbd143cdb44ef013455
tables: {"tops": "b95240ff438526f0a98400b9ebb1f6dc05170a50067ebaf52b7ef9b0e82aefa9", "lithology": "80696ec069ff68757c13987d02b8c77758efac62b0675291e84c860af9b575c4", "wells": "a80914a4dacdaffabb2a5b51e1591491d4e52847e70076ee06de3bdd6f859270", "temperatures": "4edae7bac27e14c3eda94d35982dd02184b3cb56789cfee0945db415e5c36517"}
config:
brine.surface_temperature = 10.0
brine.gradient = 30.0
insitu.temperature = "sekiguchi"
insitu.pressure = "none"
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
reservoir.flow_rate = 200.0
reservoir.injection_temperature = 30.0
--- end of thermlog ---
~ASCII
   30.0  21.9 -999.25 -999.25 101.8 -999.25    0.70 -999.25 2.8631 2.3787 3.4511 0.0212 2.9886 4.9900 6   0 -999.25 2.4249  2.7573 3.4444 2.8631 61 1 0.1754 0.0772 0.2664 -999.25 -999.25 1.1382 1135.0 2.5155 0.3334  10.3860   8.6277  12.1443  22.232  2.9386  65.078
  190.0  21.5 -999.25 -999.25  99.2 -999.25    0.77 -999.25 2.8949 2.4035 3.4897 0.0215 3.0273 5.0219 6   0 -999.25 2.5066  2.8229 3.5283 2.8949 61 1 0.1705 0.0754 0.2633 -999.25 -999.25 1.1534 1129.8 2.5098 0.3271  13.9293  12.1787  15.6799  22.061  2.9587  65.026
  350.0  85.6 -999.25 -999.25 116.1 -999.25    0.70 -999.25 1.5489 1.2235 1.9603 0.1198 2.0010 2.1846 6   0 -999.25 1.4025 -999.25 2.1132 1.5489 51 2 0.9513 0.4149 0.2730 -999.25 -999.25 0.5955 1162.8 2.6010 1.3398  19.0599  17.4127  20.7070  42.101  1.5465  64.892
  510.0  90.6 -999.25 -999.25 109.5 -999.25    0.80 -999.25 1.5719 1.2311 2.0063 0.1283 2.0678 2.1434 6   0 -999.25 1.2900 -999.25 2.1313 1.5719 51 2 1.0000 0.4500 0.2500 -999.25 -999.25 0.6143 1123.8 2.5588 1.4188  25.7292  24.3882  27.0703  41.261  1.5716  64.671
  670.0  75.7 -999.25 -999.25 119.0 -999.25    0.60 -999.25 1.5809 1.2545 1.9918 0.1152 2.0225 2.2983 6   0 -999.25 1.6811 -999.25 2.2160 1.5809 51 2 0.8307 0.3561 0.2856 -999.25 -999.25 0.6034 1183.7 2.6202 1.1834  32.2982  31.0389  33.5576  40.861  1.5812  64.463
  830.0   7.4 -999.25 -999.25  73.4 -999.25    2.70 -999.25 2.4088 2.0828 2.7821 0.0810 2.4793 3.1252 6   0 -999.25 3.4391 -999.25 2.4801 2.4088 30 3 0.0000 0.0000 0.1610 -999.25 -999.25 0.9631 1027.5 2.5011 0.1043  37.7527  36.4220  39.0834  27.831  2.3152  64.360
  990.0   8.1 -999.25 -999.25  80.3 -999.25    1.73 -999.25 2.2488 1.9418 2.6002 0.0808 2.3095 3.0899 6   0 -999.25 3.2026 -999.25 2.2807 2.2488 30 3 0.0073 0.0035 0.1978 -999.25 -999.25 0.8761 1082.4 2.5667 0.1153  42.3641  41.2312  43.4969  29.808  2.1600  64.343
 1150.0  10.5   2.358   0.216  77.9    4.64    1.79    8.56 2.2503 1.9714 2.5685 0.0800 2.2621 3.1353 6   0  2.1103 2.2511 -999.25 2.4056 2.2503 46 3 0.0000 0.0000 0.2046  0.7467  0.6989 0.8723 1094.0 2.5796 0.1533  47.1367  45.9545  48.3188  29.859  2.1530  64.321
 1310.0  99.2   2.411   0.323  94.8    3.00    2.11    8.54 1.7770 1.3635 2.3159 0.1559 2.4792 2.2213 6   0  3.1664 2.0304 -999.25 2.8278 1.7770 77 2 0.8526 0.4221 0.1749  0.8264  0.7736 0.7370 1000.1 2.4112 1.5547  52.5056  51.3465  53.6647  37.100  1.7268  64.185
 1470.0  89.6   2.435   0.269  89.0    2.71    3.38    8.55 1.9852 1.5268 2.5811 0.1528 2.7517 2.4498 6   0  3.3859 2.3988 -999.25 3.1530 1.9852 77 2 0.7404 0.3762 0.1530  0.7923  0.7416 0.8418  968.5 2.3584 1.4030  58.1525  56.9016  59.4035  33.496  1.9042  63.948
 1630.0   2.6   2.037  -0.006  67.1    4.63 1027.62    8.51 6.4371 5.6408 7.3459 0.0011 6.4371 6.4715 6 128 -999.25 6.6273 -999.25 6.4561 6.4371 12 6 0.0000 0.0000 0.0023  0.0699  0.0655 3.2610  919.5 1.9740 0.0284  61.5955  60.3040  62.8870  10.334  6.1533  63.833
 1790.0 115.0   2.524   0.282  88.1    3.13    4.71    8.52 1.7960 1.3455 2.3972 0.1781 2.6275 2.0601 6   0  3.7601 2.0366 -999.25 2.8472 1.7960 77 2 1.0000 0.5314 0.1143  0.8035  0.7521 0.7796  912.7 2.3038 1.8044  65.4689  64.2719  66.6658  36.926  1.7169  63.687
 1950.0  26.3   2.304   0.189  85.7    1.80    1.70    8.54 3.4139 2.8866 4.0375 0.0080 3.4730 5.3815 6   0  3.5898 3.6418  3.2641 4.5401 3.4139 77 1 0.0000 0.0000 0.2106  0.7594  0.7108 1.4261 1039.0 2.3938 0.4029  70.1301  68.9284  71.3319  20.827  3.0318  63.510
 2110.0  19.5   2.339   0.199  81.6    1.77    2.25    8.43 3.5818 3.0067 4.2670 0.0149 3.6976 5.4858 6   0  3.8437 3.5167  3.4439 4.7893 3.5818 77 1 0.0000 0.0000 0.1955  0.7217  0.6755 1.5131 1012.0 2.3672 0.2955  73.3974  72.1022  74.6926  20.012  3.1503  63.454

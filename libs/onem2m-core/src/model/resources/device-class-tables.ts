/**
 * The classes of TS-0023, in the form that device-classes.ts reads. Each has its short name and its name, and after a
 * colon its data points: a short name, the name where it differs, and a type. An indented line continues the last.
 */

export const COMMON_MODULES = `
acoSr acousticSensor: louds loudness number, acoSs acousticStatus integer
aCJMe airConJobMode: cuJMe currentJobMode count, cJMNe currentJobModeName string, jobMs jobModes integer[]
airFw airFlow: speed integer, minSd minSpeed integer, maxSd maxSpeed integer, verDn verticalDirection count,
  suVDn supportedVerticalDirection integer[], horDn horizontalDirection count,
  suHDn supportedHorizontalDirection integer[], autoe automode boolean
aPJMe airPurifierJobMode: cuJMe currentJobMode count, cJMNe currentJobModeName string, jobMs jobModes integer[]
aiQSr airQualitySensor: monEd monitoringEnabled boolean, pm1 integer, pm25 integer, pm10 integer, tsp number,
  odor integer, humiy humidity number, tempe temperature number, airPe airPressure number, co number, co2 number,
  ch2o number, voc number, no2 number, so2 number, o3 number, noise number, winDn windDirection number,
  winSd windSpeed number
alaSr alarmSpeaker: tone count, light count, alaSs alarmStatus boolean
anemr anemometer: winSd windSpeed number
audVe audioVolume: volVe volumeValue integer, steVe stepValue integer, maxVe maxValue integer,
  mutEd muteEnabled boolean, saAVe saveAudioVolume boolean
auDFr autoDocumentFeeder: cuASe currentAdfState count, adfSs adfStates integer[]
baror barometer: alarm boolean, atmPe atmosphericPressure number, miPTd minPressureThreshold integer,
  maPTd maxPressureThreshold integer
bat battery: lvl level integer, capay capacity integer, reche rechargeable boolean, charg charging boolean,
  discg discharging boolean, lowBy lowBattery boolean, batTd batteryThreshold integer, chaVe chargingVoltage number,
  chaAe chargingAmpere number, disVe dischargingVoltage number, disAe dischargingAmpere number,
  batMl batteryMaterial count, batSe batteryShape count
bilDt billDeposit: depSs depositStatus boolean, balae balance number, count integer, curry currency string,
  fakSs fakeStatus boolean
bilWl billWithdrawal: witSs withdrawalStatus boolean, balae balance number, count integer
binOt binaryObject: objet object string, objTe objectType string, size integer, hash string
binSh binarySwitch: powSe powerState boolean, state boolean
bEIAs bioElectricalImpedanceAnalysis: water number, fat number, musce muscle number, bone number,
  visFt visceraFat number, kcal number, resie resistance number
blenr blender: useBr useBlender boolean, spiSd spinSpeed count
boCAr bodyCompositionAnalyser: bodLh bodyLength number, bmi number, faFMs fatFreeMass number, soLMs softLeanMass number,
  musMs muscleMass number, basMm basalMetabolism number, impee impedance number, mass number,
  boWMs bodyWaterMass number, inSMs inorganicSaltMass number, somae somatotype number
boilr boiler: sus status boolean
brewg brewing: cupNr cupsNumber integer, streh strength count
brigs brightness: brigs brightness percent
carSr cardScanner: scaSs scanStatus boolean, carIo cardInfo string
casDr cashDispenser: disSs dispenseStatus boolean, balae balance number, count integer, curry currency string
clock clock: curTe currentTime string, curDe currentDate string, cuTZe currentTimeZone string
cDJMe clothesDryerJobMode: cuJMe currentJobMode count, cJMNe currentJobModeName string, jobMs jobModes integer[]
cWDJM clothesWasherDryerJobMode: cuJMe currentJobMode count, cJMNe currentJobModeName string, jobMs jobModes integer[]
cWJMe clothesWasherJobMode: cuJMe currentJobMode count, cJMNe currentJobModeName string, jobMs jobModes integer[]
cWJMO clothesWasherJobModeOption: wasTp washTemp count, soiLl soilLevel count, spiSd spinSpeed count,
  preWh preWash boolean, speWh speedWash boolean, steTt steamTreat boolean, colWh coldWash boolean,
  extRe extraRinse boolean
coiDt coinDeposit: depSs depositStatus boolean, balae balance number, count integer, curry currency string,
  fakSs fakeStatus boolean
color colour: red byte, green byte, blue byte
colSn colourSaturation: colSn colourSaturation percent
conny connectivity: rsrp integer, rsrq integer, celID cellID integer, rssi integer, siECL signalECL integer,
  sinr integer, pci string, daATe dailyActivityTime integer, dNOCs dailyNumberOfConnections integer,
  coFVe commFreqValue integer, cuCBn currentCycleBeginn timestamp, cuCVe currentCycleVolume integer,
  cCTEs currentCycleTransmissionErrors integer, miCLy minimumCommunicationLatency integer
cHJMe cookerHoodJobMode: cuJMe currentJobMode count, cJMNe currentJobModeName string, jobMs jobModes integer[]
creds credentials: logNe loginName string, pwd password string, tk token string
croBr crossingBarrier: barDt barrierDefault boolean, barSs barrierStatus boolean, timer string
deJMe dehumidifierJobMode: cuJMe currentJobMode count, cJMNe currentJobModeName string, jobMs jobModes integer[]
dWJMe dishWasherJobMode: cuJMe currentJobMode count, cJMNe currentJobModeName string, jobMs jobModes integer[]
displ disposal: disS0 disposalStatus boolean
dooSs doorStatus: dooSe doorState count, opeDn openDuration timestamp, opeAm openAlarm boolean
elVCr electricVehicleConnector: sus status boolean, chaCy chargingCapacity integer, disCy dischargingCapacity integer
eneCn energyConsumption: power number, abECn absoluteEnergyConsumption number, roECn roundingEnergyConsumption integer,
  sigDs significantDigits integer, mulFs multiplyingFactors integer, volte voltage number, currt current number,
  freqy frequency number, meaSe measuringScope string
eneGn energyGeneration: poGDa powerGenerationData number, roEGn roundingEnergyGeneration integer,
  sigDs significantDigits integer, mulFs multiplyingFactors integer, genSe generationSource string
fauDn faultDetection: sus status boolean, code integer, dc description string
filIo filterInfo: useTe usedTime integer, neeRt needsReplacement boolean, filLe filterLifetime integer
foamg foaming: foaSh foamingStrength count
galMe galleryMode: disOn displayOrientation count, disIl displayInterval integer, disOr displayOrder count
gaCCl gasChargingControl: bilNr billingNumber string, recCt rechargeCredit number, surCt surplusCredit number,
  recGs rechargeGas number, surGs surplusGas number
gaMAm gasMeterAlarm: loGAm lowGasAlarm boolean, loCAm lowCreditAlarm boolean, leaAm leakageAlarm boolean,
  loDAm lockedDownAlarm boolean, laFAm largeFlowAlarm boolean, magDb magneticDisturb boolean,
  siCAm singleCountAlarm boolean
gMRIo gasMeterReportInfo: toUVe totalUseValue number, valSs valveStatus boolean
geoLn geoLocation: latie latitude number, longe longitude number, altie altitude number, headg heading number,
  horAy horizontalAccuracy number, verAy verticalAccuracy number, heaAy headingAccuracy number,
  tarLe targetLatitude number, tarL0 targetLongitude number, tarAe targetAltitude number
glucr glucometer: concn concentration number, hba1c number, conEe contextExercise number,
  conMn contextMedication number, coCAt contextCarbohydratesAmount number, coCSe contextCarbohydratesSource string,
  conMl contextMeal string, conLn contextLocation string, conTr contextTester string, conHh contextHealth string
grinr grinder: useGr useGrinder boolean, coars coarseness count, graRg grainsRemaining count
heaSr headingSensor: headg heading number, heaAy headingAccuracy number
heaZe heatingZone: heaLl heatingLevel integer, maHLl maxHeatingLevel integer
heigt height: heigt height number
hoWSy hotWaterSupply: bath boolean
impSr impactSensor: impSs impactStatus boolean, impLl impactLevel number, imDHl impactDirectionHorizontal number,
  imDVl impactDirectionVertical number
infSr infraredSensor: detVe detectedValue boolean, detTe detectedTime timestamp
keeWm keepWarm: time integer, tarTe targetTemperature number
keypd keypad: keyNr keyNumber integer
liqLl liquidLevel: liqLl liquidLevel count
liqRg liquidRemaining: liqRg liquidRemaining count
lock lock: lock boolean
maSPs magneticSensorParameters: detIl detectionInterval number, iniMc initialMagnetic number,
  maSLl magneticSensitivityLevel integer, hiMAm highMagneticAlarm boolean
medSt mediaSelect: medID mediaID integer, suMSs supportedMediaSources integer[], medNe mediaName string,
  sus status boolean, medTe mediaType count
motSr motionSensor: alarm boolean, silTe silentTime count, sensy sensitivity integer
numVe numberValue: numVe numberValue number, minVe minValue number, maxVe maxValue number, defVe defaultValue number,
  step number
opeLl openLevel: opeLl openLevel integer, steVe stepValue integer, minLl minLevel integer, maxLl maxLevel integer
opeMe operationMode: staPe startPause boolean
oveSr overcurrentSensor: oveSs overcurrentStatus boolean, detTe detectedTime timestamp, dur duration number
oximr oximeter: oxySn oxygenSaturation integer
ozoMr ozoneMeter: oVPPM ozoneValuePPM number, ozVMG ozoneValueMG number, ozoSs ozoneStatus count, maxVe maxValue number
parSs parkingStatus: parSs parkingStatus boolean
peRCg periodicalReportConfig: bacTe backoffTime integer, perid period integer, retTs retryTimes integer,
  retIl retryInterval integer
phoCl phoneCall: calID callerID string, recID recipientID string, calSe callState count
plaCl playerControl: cuPMe currentPlayerMode count, cPMNe currentPlayerModeName string,
  suPMs supportedPlayerModes integer[], speFr speedFactor number
powS0 powerSave: poSEd powerSaveEnabled boolean
pPCRr prePaidCardReader: reaSs readStatus boolean, carIo cardInfo integer, balae balance number, curry currency string
priQe printQueue: ur0 uri string[], priS0 printingState integer[]
pulsr pulsemeter: pulRe pulseRate number, r0 rr number, enery energy number, moday modality string
pusBn pushButton: pushd pushed boolean
raiGe rainGauge: gauHt gaugeHeight integer
recor recorder: dur duration integer
refrn refrigeration: rapFe rapidFreeze boolean, rapCl rapidCool boolean, defrt defrost boolean, deode deodorize boolean,
  degem degerm boolean
relHy relativeHumidity: relHy relativeHumidity number, desHy desiredHumidity number
reCEe remoteControlEnable: reCEd remoteControlEnabled boolean
rCJMe robotCleanerJobMode: cuJMe currentJobMode count, cJMNe currentJobModeName string, jobMs jobModes integer[]
runSe runState: cuMSe currentMachineState count, macSs machineStates count[], cuJSe currentJobState count,
  jobSs jobStates count[], proPe progressPercentage share
secMe securityMode: cuSMe currentSecurityMode count, secMs securityModes integer[]
sesDn sessionDescription: ur0 uri string, sdp string
sWJMe shoesWasherJobMode: cuJMe currentJobMode count, cJMNe currentJobModeName string, jobMs jobModes integer[]
sigPl signalPanel: signl signal boolean
sigSh signalStrength: lqi integer, rssi number
slcAm slcAlarm: ovCTd overCurrentThreshold number, ovCDn overCurrentDuration integer,
  unCTd underCurrentThreshold number, unCDn underCurrentDuration integer, ovVTd overVoltageThreshold number,
  ovVDn overVoltageDuration integer, unVTd underVoltageThreshold number, unVDn underVoltageDuration integer,
  ovVPt overVoltagePercent integer, unVPt underVoltagePercent integer, staVe standardreferenceVoltage integer,
  ovCAm overCurrentAlarm boolean, unCAm underCurrentAlarm boolean, ovVAm overVoltageAlarm boolean,
  unVAm underVoltageAlarm boolean
slPSg slcParameterSetting: ligCt lightCount integer, tiPSs timePlanStatus boolean, tiRCt timeRangeCount integer,
  timRe timeRange string[], tRLDV timeRangeLightDimmingValue number[]
slRIo slcReportInfo: volFy voltageFrequency integer, swiSs switchStatus boolean, onlSs onlineStatus boolean,
  ligVe lightVoltage number, ligC0 lightCurrent number, liDVe lightDimmingValue integer, liPFr lightPowerFactor number,
  liAPr lightActivePower number, liRPr lightReactivePower number, liAP0 lightApparentPower number,
  liPAs lightPolarizationAxis number, colTe colourTemperature integer, lamTy lampTechnology string
smoSr smokeSensor: alarm boolean, detTe detectedTime timestamp, smoTd smokeThreshold integer, crv currentValue integer,
  senFt sensorFault boolean, lowVe lowVoltage boolean, dismd dismantled boolean, powOn powerOn boolean
sphyr sphygmomanometer: diaPe diastolicPressure number, sysPe systolicPressure number, meaPe meanPressure number
spiLl spinLevel: spLSh spinLevelStrength count
sCJMe steamClosetJobMode: cuJMe currentJobMode count, cJMNe currentJobModeName string, jobMs jobModes integer[]
telCl televisionChannel: chaNr channelNumber integer, avaCs availableChannels integer[], preCl previousChannel integer,
  chaNe channelName string
tempe temperature: curT0 currentTemperature number, tarTe targetTemperature number, unit count, minVe minValue number,
  maxVe maxValue number, steVe stepValue number
temAm temperatureAlarm: unit count, tempe temperature number, hiTAm highTemperatureAlarm boolean,
  hTATd highTemperatureAlarmThreshold number, loTAm lowTemperatureAlarm boolean,
  lTATd lowTemperatureAlarmThreshold number, alaTp alarmTimestamp timestamp
texMe textMessage: texMe textMessage string, suMVs supportedMessageValues string[], minLh minLength integer,
  maxLh maxLength integer, mesEg messageEncoding string, defVe defaultValue string
thDDy threeDDisplay: tDDTe threeDDisplayType count, tDDVe threeDDisplayViewAngle integer,
  tDDRX threeDDisplayResolutionX integer, tDDRY threeDDisplayResolutionY integer, thDGs threeDGlasses boolean
thDPr threeDPrinter: priTe printType count, priSX printSizeX number, priSY printSizeY number, priSZ printSizeZ number,
  netwk network boolean, memSe memorySize number
thDSr threeDScanner: tDSTe threeDScannerType count, tDSRn threeDScanResolution integer, maxSX maxSizeX number,
  maxSY maxSizeY number, maxSZ maxSizeZ number
timer timer: refTr referenceTimer integer, tTTSt targetTimeToStart integer, tTTSp targetTimeToStop integer,
  eTTEd estimatedTimeToEnd integer, runTe runningTime integer, tarDn targetDuration integer,
  abSTe absoluteStartTime timestamp, abST0 absoluteStopTime timestamp
touSn touchScreen: pushd pushed boolean, posiX positionX integer, posiY positionY integer
turbo turbo: turEd turboEnabled boolean
uveSr uvSensor: uvaVe uvValue number, uvtSs uvStatus count
waFTe waterFilterType: filTe filterType count
watFw waterFlow: waFSh waterFlowStrength count
waMAm waterMeterAlarm: hFATd highFlowAlarmThreshold number, hiFDn highFlowDuration integer, hiFAm highFlowAlarm boolean,
  lFATd lowFlowAlarmThreshold number, loFDn lowFlowDuration integer, loFAm lowFlowAlarm boolean,
  rFATd reverseFlowAlarmThreshold number, reFDn reverseFlowDuration integer, reFAm reverseFlowAlarm boolean,
  hPATd highPressureAlarmThreshold number, hiPAm highPressureAlarm boolean, lPATd lowPressureAlarmThreshold number,
  loPAm lowPressureAlarm boolean, hTATd highTemperatureAlarmThreshold number, hiTAm highTemperatureAlarm boolean,
  lTATd lowTemperatureAlarmThreshold number, loTAm lowTemperatureAlarm boolean,
  hTIAT highTemperatureInnerAlarmThreshold number, iHITm innerHighInternalTemperatureAlarm boolean,
  inEAm innerErrorAlarm boolean, iTSFt innerTemperatureSensorFault boolean, tamAm tamperAlarm boolean,
  wTSFt waterTemperatureSensorFault boolean, prSFt pressureSensorFault boolean, comAm communicationAlarm boolean,
  magIe magneticInterference boolean, stoFt storageFault boolean, urBPh urgencyButtonPush boolean,
  butFt buttonFault boolean, demAm demolitionAlarm boolean, impFt impulseFault boolean,
  viSFt vibrationSensorFault boolean
wMRIo waterMeterReportInfo: dUWTe dailyUseWaterTime integer, cumFw cumulativeFlow number,
  cuFDy cumulativeFlowDaily number, poCFw positiveCumulativeFlow number, neCFw negativeCumulativeFlow number,
  peFRe peakFlowRate number, pFRTe peakFlowRateTime timestamp, loFRe lowestFlowRate number,
  lFRTe lowestFlowRateTime timestamp, pRFRe peakReverseFlowRate number, pRFR0 peakReverseFlowRateTime timestamp,
  lRFRe lowestReverseFlowRate number, lRFR0 lowestReverseFlowRateTime timestamp, intFw intervalFlow number[],
  reIFw reverseIntervalFlow number[], waITe waterIntervalTemperature number[], waIPe waterIntervalPressure number[]
waMSg waterMeterSetting: floIl flowInterval integer, reFIl reverseFlowInterval integer,
  waTIl waterTemperatureInterval integer, waPIl waterPressureInterval integer, inSIl intensiveSampleInterval integer,
  inRIl intensiveReportInterval integer, iRSTe intensiveReportStartTime timestamp
waQMr waterQualityMonitor: algae number, anios anionics number, aroh number, as number, bioty biotoxicity number,
  bod number, cod number, condy conductivity number, cd number, chloa chlorophyll_a number, cn number, cr6 number,
  cu number, do number, f number, fe number, ftu number, hg number, kmno4 number, nh3n4 nh3nh4 number, no3n number,
  oil number, pb number, ph number, sulfe sulfide number, tempe temperature number, tn number, tp number, zn number
watSr waterSensor: alarm boolean
weigt weight: weigt weight number, unit count`;

export const COMMON_ACTIONS = `
acCTr activateClockTimer
answr answer
call call
close close
deCTr deactivateClockTimer
deNVe decrementNumberValue
dowCl downChannel
dowVe downVolume
hangp hangup
inNVe incrementNumberValue
muAVe muteAudioVolume
muSSr muteSmokeSensor
nexTk nextTrack
open open
preTk previousTrack
resGe resetGauge
reNVe resetNumberValue
reTMe resetTextMessage
staDt start3Dprint
stoDt stop3Dprint
test test
togge toggle
uphCl upChannel
upoVe upVolume`;

export const COMMON_DEVICES = `
deDDy device3DDisplay
deDPr device3DPrinter
deDSr device3DScanner
dAQMr deviceAirQualityMonitor
deARr deviceAudioReceiver
devCa deviceCamera
devD0 deviceDoor
deDLk deviceDoorLock
deGSr deviceGenericSensor
devLt deviceLight
dMFPr deviceMultiFunctionPrinter
devPr devicePrinter
devSr deviceScanner
deSBn deviceServiceButton
deSPg deviceSmartPlug
devSh deviceSwitch
devTr deviceThermometer
devTt deviceThermostat
deWVe deviceWaterValve`;

export const COMMON_SUB_DEVICES = `
sDPOt subDevicePowerOutlet`;

export const HOME_DEVICES = `
deACr deviceAirConditioner
deAHr deviceAirHeater
deAPr deviceAirPurifier
deBWr deviceBottleWarmer
deCDr deviceClothesDryer
deCWr deviceClothesWasher
dCWDr deviceClothesWasherDryer
deCMe deviceCoffeeMachine
deCHd deviceCookerHood
devCp deviceCooktop
devDr deviceDehumidifier
deDGy deviceDigitalGallery
deDWr deviceDishWasher
devFn deviceFan
deFPe deviceFoodProbe
devFr deviceFreezer
deGDp deviceGarbageDisposal
dHCCT deviceHomeCCTV
devHr deviceHumidifier
devJr deviceJuicer
devKe deviceKettle
devMn deviceMicrogeneration
devOn deviceOven
devRr deviceRefrigerator
deRC0 deviceRiceCooker
deRCr deviceRobotCleaner
deSPl deviceSecurityPanel
dSTBx deviceSetTopBox
deSWr deviceShoesWasher
deSCt deviceSteamCloset
deSBy deviceStorageBattery
devTn deviceTelevision
deWHr deviceWaterHeater
deWPr deviceWaterPurifier
deWSe deviceWindowShade`;

/** Release 3's own spellings. The switch's one data point goes by several short names in the field. */
export const HOME_MODULES = `
binSh binarySwitch: powSe powerState boolean, powerSe powerState boolean
dooLk doorLock: lock boolean`;

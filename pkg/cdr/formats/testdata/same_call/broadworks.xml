<?xml version="1.0" encoding="ISO-8859-1"?>
<!DOCTYPE broadWorksCDR>
<broadWorksCDR version="22.0">
 <cdrData><headerModule><type>Start</type></headerModule></cdrData>
 <cdrData>
  <headerModule><recordId><eventCounter>1</eventCounter><systemId>AB</systemId></recordId><type>Normal</type></headerModule>
  <basicModule>
   <direction>Terminating</direction><callingNumber>2125550100</callingNumber><calledNumber>3045550199</calledNumber>
   <startTime>20240305150000.000</startTime><answerIndicator>Yes</answerIndicator>
   <answerTime>20240305150010.000</answerTime><releaseTime>20240305150140.000</releaseTime>
   <terminationCause>016</terminationCause>
  </basicModule>
  <ipModule><route>in</route></ipModule>
 </cdrData>
</broadWorksCDR>

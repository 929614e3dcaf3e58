<?xml version="1.0" encoding="UTF-8"?>
<File xmlns="http://www.metaswitch.com/cfs/billing/V1.0">
 <FileHeader seqnum="1"><EquipmentId/></FileHeader>
 <CDRs>
  <Call seqnum="1" correlator="c1" connected="true">
   <ReleaseReason type="sip">200</ReleaseReason>
   <ReleaseReason type="q850">16</ReleaseReason>
   <OrigParty><CallingPartyAddr type="national">2125550100</CallingPartyAddr><TrunkGroup trunkname="in"/></OrigParty>
   <TermParty><TrunkGroup trunkname="Town"><TrunkGroupId>out</TrunkGroupId></TrunkGroup></TermParty>
   <RoutingInfo><DestAddr type="national">3045550199</DestAddr></RoutingInfo>
   <IcSeizeTime>1709650800000</IcSeizeTime>
   <ConnectTime>1709650810000</ConnectTime>
   <ReleaseTime>1709650900000</ReleaseTime>
  </Call>
 </CDRs>
 <FileFooter><NumCDRs>1</NumCDRs></FileFooter>
</File>

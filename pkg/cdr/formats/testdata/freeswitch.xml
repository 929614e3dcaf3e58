<?xml version="1.0"?>
<cdr core-uuid="00000000-0000-4000-8000-000000000009" switchname="fs1">
  <channel_data><direction>inbound</direction></channel_data>
  <variables>
    <uuid>c1</uuid>
    <sip_network_ip>192.0.2.1</sip_network_ip>
    <last_arg>sofia%2Fgateway%2Fout%2F3045550199</last_arg>
    <start_stamp>2024-03-05%2010%3A00%3A00</start_stamp>
    <answer_uepoch>1709650810000000</answer_uepoch>
    <end_uepoch>1709650900000000</end_uepoch>
    <hangup_cause>NORMAL_CLEARING</hangup_cause>
  </variables>
  <callflow dialplan="XML" profile_index="2">
    <caller_profile><destination_number>jo</destination_number><context>default</context></caller_profile>
  </callflow>
  <callflow dialplan="XML" profile_index="1">
    <caller_profile>
      <caller_id_name>Jo Doe</caller_id_name>
      <caller_id_number>2125550100</caller_id_number>
      <destination_number>3045550199</destination_number>
      <context>public</context>
    </caller_profile>
  </callflow>
</cdr>

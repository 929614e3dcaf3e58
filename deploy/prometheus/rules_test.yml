# promtool test rules rules_test.yml
# Each rule is seen quiet, firing, and quiet again.
rule_files: [rules.yml]
evaluation_interval: 1m

tests:
  - name: two copies of the monitor give one alert, which ends while the hour still has overflows
    interval: 1m
    input_series:
      - {series: 'tollgate_alert_firing{alert="TollgateTrunkOverflow", switch="A", trunk_group="10", incident="i1", instance="a"}', values: _ _ 1 1 stale}
      - {series: 'tollgate_alert_firing{alert="TollgateTrunkOverflow", switch="A", trunk_group="10", incident="i1", instance="b"}', values: _ _ 1 1 stale}
      - {series: 'tollgate_trunk_overflows{switch="A", trunk_group="10", instance="a"}', values: 0 0 7x5}
      - {series: 'tollgate_trunk_overflows{switch="A", trunk_group="10", instance="b"}', values: 0 0 6x5}
      - {series: 'tollgate_trunk_overflows{switch="A", trunk_group="11", instance="a"}', values: 3x7}
    alert_rule_test:
      - {alertname: TollgateTrunkOverflow, eval_time: 1m}
      - alertname: TollgateTrunkOverflow
        eval_time: 3m
        exp_alerts:
          - exp_labels: {severity: warning, switch: A, trunk_group: "10", incident: i1}
            exp_annotations:
              summary: "Trunk group A/10 is full. Overflows in the last hour: 7."
              runbook: docs/alerts.md#tollgatetrunkoverflow
      - {alertname: TollgateTrunkOverflow, eval_time: 4m}

  - name: excessive blocking
    interval: 1m
    input_series:
      - {series: 'tollgate_alert_firing{alert="TollgateExcessiveBlocking", switch="A", trunk_group="10", incident="i1", instance="a"}', values: _ _ 1 1 stale}
      - {series: 'tollgate_alert_firing{alert="TollgateTrunkOverflow", switch="A", trunk_group="10", incident="i1", instance="a"}', values: 1x7}
    alert_rule_test:
      - {alertname: TollgateExcessiveBlocking, eval_time: 1m}
      - alertname: TollgateExcessiveBlocking
        eval_time: 3m
        exp_alerts:
          - exp_labels: {severity: critical, switch: A, trunk_group: "10", incident: i1}
            exp_annotations:
              summary: "Trunk group A/10 is over its blocking threshold and its capacity."
              runbook: docs/alerts.md#tollgateexcessiveblocking
      - {alertname: TollgateExcessiveBlocking, eval_time: 4m}

  - name: a silent switch
    interval: 1m
    input_series:
      - {series: 'tollgate_alert_firing{alert="TollgateSwitchSilent", switch="A", incident="i1", instance="a"}', values: _ _ 1 1 stale}
      - {series: 'tollgate_switch_last_record_timestamp_seconds{switch="A"}', values: 30x7}
    alert_rule_test:
      - {alertname: TollgateSwitchSilent, eval_time: 1m}
      - alertname: TollgateSwitchSilent
        eval_time: 3m
        exp_alerts:
          - exp_labels: {severity: critical, switch: A, incident: i1}
            exp_annotations:
              summary: "Switch A has sent no record for 2m 30s."
              runbook: docs/alerts.md#tollgateswitchsilent
      - {alertname: TollgateSwitchSilent, eval_time: 4m}

  - name: held calls
    interval: 1m
    input_series:
      - {series: 'tollgate_alert_firing{alert="TollgateHeldCallsRising", switch="A", incident="i1", instance="a"}', values: _ _ 1 1 stale}
      - {series: 'tollgate_switch_held_calls{switch="A"}', values: 40x7}
    alert_rule_test:
      - {alertname: TollgateHeldCallsRising, eval_time: 1m}
      - alertname: TollgateHeldCallsRising
        eval_time: 3m
        exp_alerts:
          - exp_labels: {severity: warning, switch: A, incident: i1}
            exp_annotations:
              summary: "40 calls of the last hour at A are held, and cannot be billed."
              runbook: docs/alerts.md#tollgateheldcallsrising
      - {alertname: TollgateHeldCallsRising, eval_time: 4m}

  - name: a notice due
    interval: 1m
    input_series:
      - {series: 'tollgate_alert_firing{alert="TollgateBlockingNoticeDue", switch="A", trunk_group="10", customer="alder", incident="i1", instance="a"}', values: _ _ 1 1 stale}
    alert_rule_test:
      - {alertname: TollgateBlockingNoticeDue, eval_time: 1m}
      - alertname: TollgateBlockingNoticeDue
        eval_time: 3m
        exp_alerts:
          - exp_labels: {severity: info, switch: A, trunk_group: "10", customer: alder, incident: i1}
            exp_annotations:
              summary: "alder is due a blocking notice for A/10."
              runbook: docs/alerts.md#tollgateblockingnoticedue
      - {alertname: TollgateBlockingNoticeDue, eval_time: 4m}

  - name: a notice with no evidence
    interval: 1m
    input_series:
      - {series: 'tollgate_alert_firing{alert="TollgateBlockingNoticeUnsupported", switch="A", trunk_group="10", incident="i1", instance="a"}', values: _ _ 1 1 stale}
    alert_rule_test:
      - {alertname: TollgateBlockingNoticeUnsupported, eval_time: 1m}
      - alertname: TollgateBlockingNoticeUnsupported
        eval_time: 3m
        exp_alerts:
          - exp_labels: {severity: info, switch: A, trunk_group: "10", incident: i1}
            exp_annotations:
              summary: "No excessive hour supports the open notice for A/10."
              runbook: docs/alerts.md#tollgateblockingnoticeunsupported
      - {alertname: TollgateBlockingNoticeUnsupported, eval_time: 4m}

  - name: numberless calls
    interval: 1m
    input_series:
      - {series: 'tollgate_alert_firing{alert="TollgateCallingNumberMissing", customer="alder", incident="i1", instance="a"}', values: _ _ 1 1 stale}
      - {series: 'tollgate_customer_numberless_ratio{customer="alder"}', values: 0.125x7}
    alert_rule_test:
      - {alertname: TollgateCallingNumberMissing, eval_time: 1m}
      - alertname: TollgateCallingNumberMissing
        eval_time: 3m
        exp_alerts:
          - exp_labels: {severity: info, customer: alder, incident: i1}
            exp_annotations:
              summary: "12.5% of the last day's calls from alder had no calling number."
              runbook: docs/alerts.md#tollgatecallingnumbermissing
      - {alertname: TollgateCallingNumberMissing, eval_time: 4m}

  - name: a PIU far from the measured one
    interval: 1m
    input_series:
      - {series: 'tollgate_alert_firing{alert="TollgatePIUMismatch", customer="alder", state="WV", factor="piu", incident="i1", instance="a"}', values: _ _ 1 1 stale}
      - {series: 'tollgate_customer_measured_piu_ratio{customer="alder", state="WV", factor="piu"}', values: 0.25x7}
      - {series: 'tollgate_customer_measured_piu_ratio{customer="alder", state="MD", factor="piu"}', values: 0.9x7}
    alert_rule_test:
      - {alertname: TollgatePIUMismatch, eval_time: 1m}
      - alertname: TollgatePIUMismatch
        eval_time: 3m
        exp_alerts:
          - exp_labels: {severity: info, customer: alder, state: WV, factor: piu, incident: i1}
            exp_annotations:
              summary: "The piu that alder reported for WV is far from the 25% measured."
              runbook: docs/alerts.md#tollgatepiumismatch
      - {alertname: TollgatePIUMismatch, eval_time: 4m}

  - name: access stimulation at an end office
    interval: 1m
    input_series:
      - {series: 'tollgate_alert_firing{alert="TollgateAccessStimulation", end_office="B", test="6:1", incident="i1", instance="a"}', values: _ _ 1 1 stale}
    alert_rule_test:
      - {alertname: TollgateAccessStimulation, eval_time: 1m}
      - alertname: TollgateAccessStimulation
        eval_time: 3m
        exp_alerts:
          - exp_labels: {severity: info, end_office: B, test: "6:1", incident: i1}
            exp_annotations:
              summary: "B meets the federal 6:1 test for access stimulation."
              runbook: docs/alerts.md#tollgateaccessstimulation
      - {alertname: TollgateAccessStimulation, eval_time: 4m}

  - name: access stimulation with revenue sharing
    interval: 1m
    input_series:
      - {series: 'tollgate_alert_firing{alert="TollgateAccessStimulation", test="growth", incident="i1", instance="a"}', values: _ _ 1 1 stale}
    alert_rule_test:
      - {alertname: TollgateAccessStimulation, eval_time: 1m}
      - alertname: TollgateAccessStimulation
        eval_time: 3m
        exp_alerts:
          - exp_labels: {severity: info, test: growth, incident: i1}
            exp_annotations:
              summary: "The company meets the federal growth test for access stimulation."
              runbook: docs/alerts.md#tollgateaccessstimulation
      - {alertname: TollgateAccessStimulation, eval_time: 4m}

  - name: one copy sticks, then the other goes away, and comes back
    interval: 1m
    input_series:
      - {series: 'tollgate_monitor_last_check_timestamp_seconds{check="overflow", instance="a"}', values: 0x12}
      - {series: 'tollgate_monitor_last_check_timestamp_seconds{check="overflow", instance="b"}', values: 0+60x4 stale _ _ _ 540+60x3}
    alert_rule_test:
      - {alertname: TollgateMonitorDown, eval_time: 4m}
      - alertname: TollgateMonitorDown
        eval_time: 7m
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations:
              summary: "No copy of the monitor is looking for overflows."
              runbook: docs/alerts.md#tollgatemonitordown
      - {alertname: TollgateMonitorDown, eval_time: 9m}

  - name: a slow check stops finishing
    interval: 1m
    input_series:
      - {series: 'tollgate_monitor_last_check_timestamp_seconds{check="hours"}', values: 0x24 1500}
      - {series: 'tollgate_monitor_last_check_timestamp_seconds{check="traffic"}', values: 0+60x25}
    alert_rule_test:
      - {alertname: TollgateMonitorCheckStalled, eval_time: 20m}
      - alertname: TollgateMonitorCheckStalled
        eval_time: 22m
        exp_alerts:
          - exp_labels: {severity: warning, check: hours}
            exp_annotations:
              summary: "The monitor's hours check has not finished for over 15 minutes."
              runbook: docs/alerts.md#tollgatemonitorcheckstalled
      - {alertname: TollgateMonitorCheckStalled, eval_time: 25m}

  - name: the webhook is down
    interval: 1m
    input_series:
      - {series: 'tollgate_alerts_undelivered{sink="webhook"}', values: 0 2x7 0}
      - {series: 'tollgate_alerts_undelivered{sink="kafka"}', values: 0 1 0x8}
    alert_rule_test:
      - {alertname: TollgateAlertsUndelivered, eval_time: 5m}
      - alertname: TollgateAlertsUndelivered
        eval_time: 7m
        exp_alerts:
          - exp_labels: {severity: warning, sink: webhook}
            exp_annotations:
              summary: "Events waiting for the webhook sink: 2."
              runbook: docs/alerts.md#tollgatealertsundelivered
      - {alertname: TollgateAlertsUndelivered, eval_time: 9m}

  - name: one process loses ClickHouse
    interval: 1m
    input_series:
      - {series: 'tollgate_engine_up{engine="clickhouse", instance="a"}', values: 1 0x4 1}
      - {series: 'tollgate_engine_up{engine="clickhouse", instance="b"}', values: 1x6}
      - {series: 'tollgate_engine_up{engine="kafka", instance="a"}', values: 1x6}
    alert_rule_test:
      - {alertname: TollgateEngineDown, eval_time: 2m}
      - alertname: TollgateEngineDown
        eval_time: 4m
        exp_alerts:
          - exp_labels: {severity: critical, engine: clickhouse}
            exp_annotations:
              summary: "A Tollgate process cannot reach clickhouse."
              runbook: docs/alerts.md#tollgateenginedown
      - {alertname: TollgateEngineDown, eval_time: 6m}

  - name: the rater falls behind
    interval: 1m
    input_series:
      - {series: 'tollgate_lag_messages{service="rater"}', values: 0 500x17 3}
      - {series: 'tollgate_lag_messages{service="ingest"}', values: 100x19}
    alert_rule_test:
      - {alertname: TollgatePipelineBehind, eval_time: 15m}
      - alertname: TollgatePipelineBehind
        eval_time: 17m
        exp_alerts:
          - exp_labels: {severity: warning, service: rater}
            exp_annotations:
              summary: "The rater is 500 messages behind, so alerts and bills are late."
              runbook: docs/alerts.md#tollgatepipelinebehind
      - {alertname: TollgatePipelineBehind, eval_time: 19m}

  - name: pairing stalls
    interval: 1m
    input_series:
      - {series: 'tollgate_stalled{service="pairing"}', values: 0 1x4 0 0}
    alert_rule_test:
      - {alertname: TollgateServiceStalled, eval_time: 0m}
      - alertname: TollgateServiceStalled
        eval_time: 4m
        exp_alerts:
          - exp_labels: {severity: critical, service: pairing}
            exp_annotations:
              summary: "The pairing has work, and makes no headway."
              runbook: docs/alerts.md#tollgateservicestalled
      - {alertname: TollgateServiceStalled, eval_time: 7m}

  - name: a loss until it is acknowledged
    interval: 1m
    input_series:
      - {series: 'tollgate_losses', values: 0 2x4 0 0}
    alert_rule_test:
      - {alertname: TollgateDataLost, eval_time: 0m}
      - alertname: TollgateDataLost
        eval_time: 4m
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations:
              summary: "Losses by Kafka or ClickHouse that nobody has dealt with: 2."
              runbook: docs/alerts.md#tollgatedatalost
      - {alertname: TollgateDataLost, eval_time: 7m}

  - name: the disk fills
    interval: 1m
    input_series:
      - {series: 'tollgate_disk_free_ratio{instance="a"}', values: 0.5 0.05x4 0.5 0.5}
    alert_rule_test:
      - {alertname: TollgateDiskFilling, eval_time: 0m}
      - alertname: TollgateDiskFilling
        eval_time: 4m
        exp_alerts:
          - exp_labels: {severity: warning, instance: a}
            exp_annotations:
              summary: "Only 5% of the disk under the data folder is free."
              runbook: docs/alerts.md#tollgatediskfilling
      - {alertname: TollgateDiskFilling, eval_time: 7m}

  - name: a broken edit
    interval: 1m
    input_series:
      - {series: 'tollgate_carrier_folder_broken', values: 0 1x12 0}
    alert_rule_test:
      - {alertname: TollgateCarrierFolderBroken, eval_time: 10m}
      - alertname: TollgateCarrierFolderBroken
        eval_time: 12m
        exp_alerts:
          - exp_labels: {severity: info}
            exp_annotations:
              summary: "The carrier folder has faults, and an earlier one is in use."
              runbook: docs/alerts.md#tollgatecarrierfolderbroken
      - {alertname: TollgateCarrierFolderBroken, eval_time: 14m}

  - name: a file with no entry in sources
    interval: 1m
    input_series:
      - {series: 'tollgate_watch_unreadable_files', values: 0 2x12 0}
    alert_rule_test:
      - {alertname: TollgateWatchedFileUnreadable, eval_time: 10m}
      - alertname: TollgateWatchedFileUnreadable
        eval_time: 12m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations:
              summary: "Watched files that cannot be read, and so are not billed: 2."
              runbook: docs/alerts.md#tollgatewatchedfileunreadable
      - {alertname: TollgateWatchedFileUnreadable, eval_time: 14m}

# Tollgate's monitor decides when an incident starts and ends, by the limits in the carrier folder, and
# exports it as tollgate_alert_firing. These rules add the figure behind it. So Alertmanager, the webhook
# and the Kafka topic always agree, and share the id in the incident label.
#
# Each "max by" makes one alert of what several copies of the monitor report.
groups:
  - name: tollgate-network
    interval: 5s
    rules:
      - alert: TollgateTrunkOverflow
        expr: |
          max by (switch, trunk_group, incident) (tollgate_alert_firing{alert="TollgateTrunkOverflow"})
          * on (switch, trunk_group) group_left max by (switch, trunk_group) (tollgate_trunk_overflows)
        labels: {severity: warning}
        annotations:
          summary: "Trunk group {{ $labels.switch }}/{{ $labels.trunk_group }} is full. Overflows in the last hour: {{ $value }}."
          runbook: docs/alerts.md#tollgatetrunkoverflow

      - alert: TollgateExcessiveBlocking
        expr: max by (switch, trunk_group, incident) (tollgate_alert_firing{alert="TollgateExcessiveBlocking"})
        labels: {severity: critical}
        annotations:
          summary: "Trunk group {{ $labels.switch }}/{{ $labels.trunk_group }} is over its blocking threshold and its capacity."
          runbook: docs/alerts.md#tollgateexcessiveblocking

      - alert: TollgateSwitchSilent
        expr: |
          max by (switch, incident) (tollgate_alert_firing{alert="TollgateSwitchSilent"})
          * on (switch) group_left () (time() - max by (switch) (tollgate_switch_last_record_timestamp_seconds))
        labels: {severity: critical}
        annotations:
          summary: "Switch {{ $labels.switch }} has sent no record for {{ $value | humanizeDuration }}."
          runbook: docs/alerts.md#tollgateswitchsilent

      - alert: TollgateHeldCallsRising
        expr: |
          max by (switch, incident) (tollgate_alert_firing{alert="TollgateHeldCallsRising"})
          * on (switch) group_left max by (switch) (tollgate_switch_held_calls)
        labels: {severity: warning}
        annotations:
          summary: "{{ $value }} calls of the last hour at {{ $labels.switch }} are held, and cannot be billed."
          runbook: docs/alerts.md#tollgateheldcallsrising

  - name: tollgate-billing
    rules:
      - alert: TollgateBlockingNoticeDue
        expr: max by (switch, trunk_group, customer, incident) (tollgate_alert_firing{alert="TollgateBlockingNoticeDue"})
        labels: {severity: info}
        annotations:
          summary: "{{ $labels.customer }} is due a blocking notice for {{ $labels.switch }}/{{ $labels.trunk_group }}."
          runbook: docs/alerts.md#tollgateblockingnoticedue

      - alert: TollgateBlockingNoticeUnsupported
        expr: max by (switch, trunk_group, incident) (tollgate_alert_firing{alert="TollgateBlockingNoticeUnsupported"})
        labels: {severity: info}
        annotations:
          summary: "No excessive hour supports the open notice for {{ $labels.switch }}/{{ $labels.trunk_group }}."
          runbook: docs/alerts.md#tollgateblockingnoticeunsupported

      - alert: TollgateCallingNumberMissing
        expr: |
          max by (customer, incident) (tollgate_alert_firing{alert="TollgateCallingNumberMissing"})
          * on (customer) group_left max by (customer) (tollgate_customer_numberless_ratio)
        labels: {severity: info}
        annotations:
          summary: "{{ $value | humanizePercentage }} of the last day's calls from {{ $labels.customer }} had no calling number."
          runbook: docs/alerts.md#tollgatecallingnumbermissing

      - alert: TollgatePIUMismatch
        expr: |
          max by (customer, state, factor, incident) (tollgate_alert_firing{alert="TollgatePIUMismatch"})
          * on (customer, state, factor) group_left max by (customer, state, factor) (tollgate_customer_measured_piu_ratio)
        labels: {severity: info}
        annotations:
          summary: "The {{ $labels.factor }} that {{ $labels.customer }} reported for {{ $labels.state }} is far from the {{ $value | humanizePercentage }} measured."
          runbook: docs/alerts.md#tollgatepiumismatch

      - alert: TollgateAccessStimulation
        expr: max by (end_office, test, incident) (tollgate_alert_firing{alert="TollgateAccessStimulation"})
        labels: {severity: info}
        annotations:
          summary: "{{ if $labels.end_office }}{{ $labels.end_office }}{{ else }}The company{{ end }} meets the federal {{ $labels.test }} test for access stimulation."
          runbook: docs/alerts.md#tollgateaccessstimulation

  # What the monitor cannot say about itself.
  - name: tollgate-monitor
    rules:
      - alert: TollgateMonitorDown
        expr: absent(tollgate_monitor_last_check_timestamp_seconds{check="overflow"} > time() - 60)
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: No copy of the monitor is looking for overflows.
          runbook: docs/alerts.md#tollgatemonitordown

      - alert: TollgateMonitorCheckStalled
        expr: time() - max by (check) (tollgate_monitor_last_check_timestamp_seconds{check!="overflow"}) > 900
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "The monitor's {{ $labels.check }} check has not finished for over 15 minutes."
          runbook: docs/alerts.md#tollgatemonitorcheckstalled

      - alert: TollgateAlertsUndelivered
        expr: min by (sink) (tollgate_alerts_undelivered) > 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "Events waiting for the {{ $labels.sink }} sink: {{ $value }}."
          runbook: docs/alerts.md#tollgatealertsundelivered

  - name: tollgate-pipeline
    rules:
      - alert: TollgateEngineDown
        expr: min by (engine) (tollgate_engine_up) == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "A Tollgate process cannot reach {{ $labels.engine }}."
          runbook: docs/alerts.md#tollgateenginedown

      - alert: TollgatePipelineBehind
        expr: max by (service) (tollgate_lag_messages) > 100
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "The {{ $labels.service }} is {{ $value }} messages behind, so alerts and bills are late."
          runbook: docs/alerts.md#tollgatepipelinebehind

      - alert: TollgateServiceStalled
        expr: max by (service) (tollgate_stalled) == 1
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "The {{ $labels.service }} has work, and makes no headway."
          runbook: docs/alerts.md#tollgateservicestalled

      - alert: TollgateDataLost
        expr: max(tollgate_losses) > 0
        labels: {severity: critical}
        annotations:
          summary: "Losses by Kafka or ClickHouse that nobody has dealt with: {{ $value }}."
          runbook: docs/alerts.md#tollgatedatalost

      - alert: TollgateDiskFilling
        expr: min by (instance) (tollgate_disk_free_ratio) < 0.1
        for: 2m
        labels: {severity: warning}
        annotations:
          summary: "Only {{ $value | humanizePercentage }} of the disk under the data folder is free."
          runbook: docs/alerts.md#tollgatediskfilling

      - alert: TollgateCarrierFolderBroken
        expr: max(tollgate_carrier_folder_broken) == 1
        for: 10m
        labels: {severity: info}
        annotations:
          summary: The carrier folder has faults, and an earlier one is in use.
          runbook: docs/alerts.md#tollgatecarrierfolderbroken

      - alert: TollgateWatchedFileUnreadable
        expr: max(tollgate_watch_unreadable_files) > 0
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "Watched files that cannot be read, and so are not billed: {{ $value }}."
          runbook: docs/alerts.md#tollgatewatchedfileunreadable

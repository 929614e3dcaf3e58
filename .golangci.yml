version: "2"
linters:
  default: standard
  enable: [bodyclose, copyloopvar, depguard, errorlint, gocritic, misspell, nilerr, revive, unconvert, unparam, usestdlibvars, wastedassign]
  settings:
    depguard:
      rules:
        rules-are-pure:
          files: ["**/pkg/**"]
          deny:
            - {pkg: github.com/twmb/franz-go, desc: the rules know no Kafka}
            - {pkg: github.com/ClickHouse, desc: the rules know no SQL}
            - {pkg: tollgate.example/tollgate/services, desc: the rules know no service}
            - {pkg: tollgate.example/tollgate/internal/billing, desc: the rules stand on internal/files alone}
            - {pkg: tollgate.example/tollgate/internal/tools, desc: the rules stand on internal/files alone}
            - {pkg: tollgate.example/tollgate/internal/pipeline, desc: the rules stand on internal/files alone}
            - {pkg: tollgate.example/tollgate/internal/store, desc: the rules stand on internal/files alone}
            - {pkg: tollgate.example/tollgate/internal/kafka, desc: the rules stand on internal/files alone}
            - {pkg: tollgate.example/tollgate/internal/platform, desc: the rules stand on internal/files alone}
            - {pkg: tollgate.example/tollgate/internal/terminal, desc: the rules stand on internal/files alone}
        billing-imports-run-down:
          files: ["**/internal/billing/**", "!$test"]
          deny:
            - {pkg: tollgate.example/tollgate/services, desc: that layer is above this one}
        tools-imports-run-down:
          files: ["**/internal/tools/**", "!$test"]
          deny:
            - {pkg: tollgate.example/tollgate/services, desc: that layer is above this one}
            - {pkg: tollgate.example/tollgate/internal/billing, desc: that layer is above this one}
        pipeline-imports-run-down:
          files: ["**/internal/pipeline/**", "!$test"]
          deny:
            - {pkg: tollgate.example/tollgate/services, desc: that layer is above this one}
            - {pkg: tollgate.example/tollgate/internal/billing, desc: that layer is above this one}
            - {pkg: tollgate.example/tollgate/internal/tools, desc: that layer is above this one}
        store-imports-run-down:
          files: ["**/internal/store/**", "!$test"]
          deny:
            - {pkg: tollgate.example/tollgate/services, desc: that layer is above this one}
            - {pkg: tollgate.example/tollgate/internal/billing, desc: that layer is above this one}
            - {pkg: tollgate.example/tollgate/internal/tools, desc: that layer is above this one}
            - {pkg: tollgate.example/tollgate/internal/pipeline, desc: that layer is above this one}
        kafka-imports-run-down:
          files: ["**/internal/kafka/**", "!$test"]
          deny:
            - {pkg: tollgate.example/tollgate/services, desc: that layer is above this one}
            - {pkg: tollgate.example/tollgate/internal/billing, desc: that layer is above this one}
            - {pkg: tollgate.example/tollgate/internal/tools, desc: that layer is above this one}
            - {pkg: tollgate.example/tollgate/internal/pipeline, desc: that layer is above this one}
            - {pkg: tollgate.example/tollgate/internal/store, desc: that layer is above this one}
        platform-imports-run-down:
          files: ["**/internal/platform/**", "!$test"]
          deny:
            - {pkg: tollgate.example/tollgate/services, desc: that layer is above this one}
            - {pkg: tollgate.example/tollgate/internal/billing, desc: that layer is above this one}
            - {pkg: tollgate.example/tollgate/internal/tools, desc: that layer is above this one}
            - {pkg: tollgate.example/tollgate/internal/pipeline, desc: that layer is above this one}
            - {pkg: tollgate.example/tollgate/internal/store, desc: that layer is above this one}
            - {pkg: tollgate.example/tollgate/internal/kafka, desc: that layer is above this one}
        terminal-imports-run-down:
          files: ["**/internal/terminal/**", "!$test"]
          deny:
            - {pkg: tollgate.example/tollgate/services, desc: that layer is above this one}
            - {pkg: tollgate.example/tollgate/internal/billing, desc: that layer is above this one}
            - {pkg: tollgate.example/tollgate/internal/tools, desc: that layer is above this one}
            - {pkg: tollgate.example/tollgate/internal/pipeline, desc: that layer is above this one}
            - {pkg: tollgate.example/tollgate/internal/store, desc: that layer is above this one}
            - {pkg: tollgate.example/tollgate/internal/kafka, desc: that layer is above this one}
            - {pkg: tollgate.example/tollgate/internal/platform, desc: that layer is above this one}
        files-imports-run-down:
          files: ["**/internal/files/**", "!$test"]
          deny:
            - {pkg: tollgate.example/tollgate/services, desc: that layer is above this one}
            - {pkg: tollgate.example/tollgate/internal/billing, desc: that layer is above this one}
            - {pkg: tollgate.example/tollgate/internal/tools, desc: that layer is above this one}
            - {pkg: tollgate.example/tollgate/internal/pipeline, desc: that layer is above this one}
            - {pkg: tollgate.example/tollgate/internal/store, desc: that layer is above this one}
            - {pkg: tollgate.example/tollgate/internal/kafka, desc: that layer is above this one}
            - {pkg: tollgate.example/tollgate/internal/platform, desc: that layer is above this one}
            - {pkg: tollgate.example/tollgate/internal/terminal, desc: that layer is above this one}
        services-stand-alone:
          files: ["**/services/**", "!$test"]
          deny:
            - {pkg: tollgate.example/tollgate/services/aggregator$, desc: no service imports another}
            - {pkg: tollgate.example/tollgate/services/classifier$, desc: no service imports another}
            - {pkg: tollgate.example/tollgate/services/console$, desc: no service imports another}
            - {pkg: tollgate.example/tollgate/services/ingest$, desc: no service imports another}
            - {pkg: tollgate.example/tollgate/services/monitor$, desc: no service imports another}
            - {pkg: tollgate.example/tollgate/services/rater$, desc: no service imports another}
  exclusions:
    presets: [std-error-handling]
formatters:
  enable: [gofmt]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0

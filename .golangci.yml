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
        services-stand-alone:
          files: ["**/services/**", "!$test"]
          deny:
            - {pkg: tollgate.example/tollgate/services, desc: no service imports another}
  exclusions:
    presets: [std-error-handling]
formatters:
  enable: [gofmt]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0

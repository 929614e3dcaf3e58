version: v2
managed:
  enabled: true
  override:
    - {file_option: go_package, value: tollgate.example/tollgate/internal/kafka/wire/pb}
plugins:
  - {local: protoc-gen-go, out: ../.., opt: module=tollgate.example/tollgate}
  - {local: protoc-gen-go-vtproto, out: ../.., opt: [module=tollgate.example/tollgate, features=marshal+unmarshal+unmarshal_unsafe+size]}

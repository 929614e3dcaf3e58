package main

import (
	"cmp"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"os"
	"regexp"
	"strings"
	"time"

	"github.com/ClickHouse/clickhouse-go/v2"
	"github.com/spf13/cobra"

	"tollgate.example/tollgate/cmd/tollgate/internal/app"
	"tollgate.example/tollgate/internal/pipeline/service"
	"tollgate.example/tollgate/internal/store"
)

// engineFlags say where a deployment's Kafka and ClickHouse are.
type engineFlags struct {
	options app.Options

	kafkaTLS                                  bool
	kafkaCA, kafkaCert, kafkaKey              string
	clickHouse, clickHouseCA                  string
	kafkaPasswordFile, clickHousePasswordFile string
	replicated                                bool
}

func addEngineFlags(cmd *cobra.Command) *engineFlags {
	e, flags := &engineFlags{}, cmd.Flags()
	kafka := &e.options.Kafka
	flags.StringVar(&e.options.Data, "data", "", "the `folder` where calls and issued invoices are kept, by the embedded Kafka and ClickHouse")
	flags.DurationVar(&e.options.Patience, "patience", time.Minute, "how long to wait when Kafka, ClickHouse or a service makes no progress")
	flags.StringSliceVar(&kafka.Brokers, "kafka", nil, "use a Kafka cluster: its `brokers`, as host:9092,host:9092")
	flags.StringVar(&kafka.Prefix, "kafka-prefix", "tollgate", "what the `name` of each topic and group starts with")
	flags.BoolVar(&e.kafkaTLS, "kafka-tls", false, "reach Kafka over TLS")
	flags.StringVar(&e.kafkaCA, "kafka-ca", "", "PEM `file` of the authority behind Kafka's certificates; implies --kafka-tls")
	flags.StringVar(&e.kafkaCert, "kafka-cert", "", "PEM `file` of a client certificate for Kafka; implies --kafka-tls")
	flags.StringVar(&e.kafkaKey, "kafka-key", "", "PEM `file` of that certificate's key")
	flags.StringVar(&kafka.User, "kafka-user", "", "SASL user `name`")
	flags.StringVar(&kafka.Mechanism, "kafka-mechanism", "scram-sha-256", "SASL `mechanism`: plain, scram-sha-256 or scram-sha-512")
	flags.StringVar(&e.kafkaPasswordFile, "kafka-password-file", "", "`file` holding the SASL password, or set TOLLGATE_KAFKA_PASSWORD")
	flags.IntVar(&kafka.Partitions, "kafka-partitions", 4, "partitions of each new topic: the most copies of a service that can work at once")
	flags.IntVar(&kafka.Replicas, "kafka-replicas", 0, "replicas of each new topic (default: 3, or every broker if there are fewer)")
	flags.DurationVar(&kafka.Retention, "kafka-retention", 7*24*time.Hour, "how long each new topic keeps messages: the longest outage that loses nothing")
	flags.StringVar(&e.clickHouse, "clickhouse", "", "use a ClickHouse server or replicas: a `URL` such as clickhouse://user@host:9000/tollgate; add ?secure=true for TLS")
	flags.StringVar(&e.clickHouseCA, "clickhouse-ca", "", "PEM `file` of the authority behind ClickHouse's certificates; implies TLS")
	flags.StringVar(&e.clickHousePasswordFile, "clickhouse-password-file", "", "`file` holding its password, or set TOLLGATE_CLICKHOUSE_PASSWORD")
	flags.BoolVar(&e.replicated, "clickhouse-replicated", false, "use replicated tables; list every replica in --clickhouse")
	cmd.MarkFlagsRequiredTogether("kafka-cert", "kafka-key")
	return e
}

// baseOptions are those of a command with no engine flags. config may be empty.
func baseOptions(cmd *cobra.Command, config string) (options app.Options, err error) {
	options.Status = cmd.ErrOrStderr()
	options.Log = slog.New(slog.NewTextHandler(cmd.ErrOrStderr(), &slog.HandlerOptions{Level: slog.LevelWarn}))
	if config != "" {
		options.Folder, err = service.OpenFolder(config)
	}
	return options, err
}

var topicPrefix = regexp.MustCompile(`^[A-Za-z0-9][A-Za-z0-9._-]{0,199}$`)

func (e *engineFlags) check(cmd *cobra.Command) error {
	kafka := e.options.Kafka
	switch {
	case e.options.Patience < time.Second:
		return usagef("--patience must be at least 1s")
	case kafka.Partitions < 1 || kafka.Partitions > 10_000:
		return usagef("--kafka-partitions must be from 1 to 10000")
	case kafka.Replicas < 0 || kafka.Replicas > 100:
		return usagef("--kafka-replicas must be from 1 to 100, or 0 for the default")
	case kafka.Retention < time.Hour:
		return usagef("--kafka-retention must be at least 1h, since records that outlast it in Kafka are lost")
	case !topicPrefix.MatchString(kafka.Prefix):
		return usagef("--kafka-prefix must be up to 200 letters, digits, dots, hyphens and underscores")
	}
	// Someone who has left out a cluster's address must not get the embedded engine unawares.
	for cluster, settings := range map[string][]string{
		"kafka":      {"prefix", "tls", "ca", "cert", "user", "password-file"},
		"clickhouse": {"ca", "password-file", "replicated"},
	} {
		for _, setting := range settings {
			f := cmd.Flags().Lookup(cluster + "-" + setting)
			if e.options.Data != "" && !cmd.Flags().Changed(cluster) && f.Value.String() != f.DefValue {
				return usagef("--%s is not for the embedded engine; give --%s too, or leave it out", f.Name, cluster)
			}
		}
	}
	return nil
}

// resolve reads the carrier folder, and the secrets and certificates that the flags name.
func (e *engineFlags) resolve(cmd *cobra.Command, config string) (app.Options, error) {
	if err := e.check(cmd); err != nil {
		return app.Options{}, err
	}
	options, err := baseOptions(cmd, config)
	if err != nil {
		return options, err
	}
	options.Data, options.Patience, options.Kafka = e.options.Data, e.options.Patience, e.options.Kafka
	if options.Kafka.Password, err = secret("TOLLGATE_KAFKA_PASSWORD", e.kafkaPasswordFile); err != nil {
		return options, err
	}
	if e.kafkaTLS || e.kafkaCA != "" || e.kafkaCert != "" {
		if options.Kafka.TLS, err = clientTLS(e.kafkaCA, e.kafkaCert, e.kafkaKey); err != nil {
			return options, err
		}
	}
	if e.clickHouse != "" {
		options.ClickHouse, err = e.clickHouseConfig()
	}
	return options, err
}

func (e *engineFlags) clickHouseConfig() (config store.Config, err error) {
	url := e.clickHouse
	if !strings.Contains(url, "://") {
		url = "clickhouse://" + url
	}
	parsed, err := clickhouse.ParseDSN(url)
	if err != nil || parsed.Protocol != clickhouse.Native {
		// The parser's own message can hold the password.
		return config, usagef("--clickhouse must be a URL for the native protocol, such as clickhouse://user@host:9000/tollgate")
	}
	password, err := secret("TOLLGATE_CLICKHOUSE_PASSWORD", e.clickHousePasswordFile)
	config = store.Config{
		TLS: parsed.TLS, User: parsed.Auth.Username, Password: cmp.Or(password, parsed.Auth.Password),
		Database: parsed.Auth.Database, Replicated: e.replicated, Compress: true,
	}
	if err == nil && e.clickHouseCA != "" {
		config.TLS, err = clientTLS(e.clickHouseCA, "", "")
	}
	for _, address := range parsed.Addr {
		if _, _, noPort := net.SplitHostPort(address); noPort != nil && config.TLS != nil {
			address += ":9440"
		} else if noPort != nil {
			address += ":9000"
		}
		config.Addresses = append(config.Addresses, address)
	}
	if len(config.Addresses) > 1 && !e.replicated {
		return config, usagef("several ClickHouse servers need --clickhouse-replicated, or each would hold only some of the calls")
	}
	return config, err
}

func (e *engineFlags) requireBoth() error {
	if e.options.Data == "" && (len(e.options.Kafka.Brokers) == 0 || e.clickHouse == "") {
		return usagef("give --data, or --kafka and --clickhouse")
	}
	return nil
}

// attach connects to the deployment. Close the App when done.
func (e *engineFlags) attach(cmd *cobra.Command, config string) (*app.App, error) {
	if err := e.requireBoth(); err != nil {
		return nil, err
	}
	options, err := e.resolve(cmd, config)
	if err != nil {
		return nil, err
	}
	return app.Attach(cmd.Context(), options)
}

// attachStore is attach for a command that needs no Kafka.
func (e *engineFlags) attachStore(cmd *cobra.Command, config string) (*app.App, error) {
	if e.options.Data == "" && e.clickHouse == "" {
		return nil, usagef("give --data or --clickhouse")
	}
	options, err := e.resolve(cmd, config)
	if err != nil {
		return nil, err
	}
	return app.AttachStore(cmd.Context(), options)
}

// secret reads a file, if one is named, and otherwise the environment. A flag would show in ps.
func secret(variable, file string) (string, error) {
	if file == "" {
		return os.Getenv(variable), nil
	}
	data, err := os.ReadFile(file)
	if err != nil {
		return "", fmt.Errorf("--%s-file: %w", strings.ToLower(strings.ReplaceAll(strings.TrimPrefix(variable, "TOLLGATE_"), "_", "-")), err)
	}
	return strings.TrimRight(strings.TrimPrefix(string(data), "\ufeff"), "\r\n"), nil
}

func clientTLS(caFile, certFile, keyFile string) (*tls.Config, error) {
	config := &tls.Config{MinVersion: tls.VersionTLS12}
	if caFile != "" {
		pem, err := os.ReadFile(caFile)
		if config.RootCAs = x509.NewCertPool(); err == nil && !config.RootCAs.AppendCertsFromPEM(pem) {
			err = errors.New("it holds no PEM certificate")
		}
		if err != nil {
			return nil, fmt.Errorf("reading %s: %w", caFile, err)
		}
	}
	if certFile != "" {
		pair, err := tls.LoadX509KeyPair(certFile, keyFile)
		if err != nil {
			return nil, fmt.Errorf("reading %s: %w", certFile, err)
		}
		config.Certificates = []tls.Certificate{pair}
	}
	return config, nil
}

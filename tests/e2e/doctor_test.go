package e2e

import (
	"io"
	"net/http"
	"path/filepath"
	"strings"
	"testing"

	"github.com/twmb/franz-go/pkg/kadm"

	"tollgate.example/tollgate/tests/harness"
)

func TestDoctor(t *testing.T) {
	t.Parallel()
	s := onePartition(t, "", wholePipeline)
	s.Post(t, billable(1))
	before := s.Run(t, 0, "reconcile").Stdout

	t.Run("a sound deployment passes, and is left as it was", func(t *testing.T) {
		harness.Contains(t, s.Run(t, 0, "doctor").Stdout, "ok       cpu", "ok       clickhouse", "ok       kafka", "every service answered")
		if after := s.Run(t, 0, "reconcile").Stdout; after != before {
			t.Errorf("reconcile said\n%s\nand now says\n%s", before, after)
		}
	})

	t.Run("the passwordless user has limits, and cannot lift them", func(t *testing.T) {
		for query, want := range map[string]string{
			"SELECT groupArray(number) FROM numbers(1e9)": "MEMORY_LIMIT_EXCEEDED",
			"SELECT getSetting('max_execution_time')":     "5",
			"SELECT 1 SETTINGS max_execution_time = 0":    "SETTING_CONSTRAINT_VIOLATION",
			"SELECT 1 SETTINGS max_memory_usage = 0":      "SETTING_CONSTRAINT_VIOLATION",
		} {
			response, err := http.Post(s.Endpoints(t).ClickHouseURL(), "text/plain", strings.NewReader(query))
			if err != nil {
				t.Fatal(err)
			}
			answer, _ := io.ReadAll(response.Body)
			_ = response.Body.Close()
			harness.Contains(t, string(answer), want)
		}
	})

	t.Run("an account that lacks grants is told which", func(t *testing.T) {
		e := s.Endpoints(t)
		password := harness.Write(t, t.TempDir(), "password", "")
		r := s.Run(t, 3, "doctor", "--clickhouse", "default@"+e.ClickHouse(), "--clickhouse-password-file", password)
		harness.Contains(t, r.Stdout, "GRANT SELECT ON system.parts", "is open to every user (mode 644); run chmod 600 "+password)
	})

	t.Run("a topic's settings and a damaged part are found", func(t *testing.T) {
		unsafe := []kadm.AlterConfig{{Name: "message.timestamp.type", Value: new("CreateTime")}}
		if _, err := kadm.NewClient(s.Kafka(t)).AlterTopicConfigs(t.Context(), unsafe, "tollgate.raw"); err != nil {
			t.Fatal(err)
		}
		harness.ZeroFill(t, harness.NewestPart(s.Data, "calls"))
		harness.Contains(t, s.Run(t, 3, "doctor", "--thorough").Stdout, "set message.timestamp.type=LogAppendTime", "broken part of table calls")
	})

	t.Run("a folder that was never served is not made", func(t *testing.T) {
		data := filepath.Join(t.TempDir(), "new", "data")
		harness.Contains(t, harness.Run(t, 0, "doctor", "--data", data).Stdout, "ok       disk", "is not a data folder yet")
		if made, _ := filepath.Glob(filepath.Dir(data)); len(made) > 0 {
			t.Errorf("%v was made", made)
		}
	})
}

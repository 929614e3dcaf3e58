package e2e

import (
	"strings"
	"testing"

	"github.com/twmb/franz-go/pkg/kgo"

	"tollgate.example/tollgate/tests/harness"
)

// rawMessage makes a message for the raw topic, with headers as pairs of name and value.
func rawMessage(value string, headers ...string) *kgo.Record {
	r := &kgo.Record{Topic: "tollgate.raw", Value: []byte(value)}
	for i := 0; i < len(headers); i += 2 {
		r.Headers = append(r.Headers, kgo.RecordHeader{Key: headers[i], Value: []byte(headers[i+1])})
	}
	return r
}

func produceRaw(t *testing.T, s *harness.Server, messages ...*kgo.Record) {
	t.Helper()
	if err := s.Kafka(t, kgo.RecordPartitioner(kgo.RoundRobinPartitioner())).ProduceSync(t.Context(), messages...).FirstErr(); err != nil {
		t.Fatal(err)
	}
}

func TestRawLineByLine(t *testing.T) {
	t.Parallel()
	s := harness.Serve(t, harness.Case("airus", "carrier"))
	var messages []*kgo.Record
	for line := range strings.Lines(harness.Read(t, harness.Case("airus", "calls.csv"))) {
		messages = append(messages, rawMessage(strings.TrimSpace(line)))
	}
	produceRaw(t, s, messages...)
	harness.SameBill(t, harness.Case("airus", "expected"), s.Draft(t, 3, "2024-03"))
}

func TestRawMessages(t *testing.T) {
	t.Parallel()
	s := harness.Serve(t, softswitchCarrier(t))
	swapped := strings.Replace(standardHeader, "calling,called", "called,calling", 1)
	swap := strings.NewReplacer("2125550103,3045550101", "3045550101,2125550103").Replace
	produceRaw(t, s, rawMessage(swapped, "source", "odd"))
	awaitMetric(t, s, `tollgate_records_read_total{way="kafka"} 1`)
	produceRaw(t, s,
		// Billed.
		rawMessage(minuteCall(1)+minuteCall(2), "traceparent", "any"),
		rawMessage(gzipText(standardHeader+minuteCall(3))),
		rawMessage(`{"call_id":"4","seized_at":"2024-03-04 09:00:00","answered_at":"2024-03-04 09:00:00","released_at":"2024-03-04 09:01:00",`+
			`"calling":"2125550103","called":"3045550101","ingress":"10"}`, "switch", "TOWNWVAADS0", "time_zone", "America/Chicago", "format", "jsonl"),
		rawMessage("C20240305150000000006021255501003045550199", "source", "export.fixed"),
		rawMessage(swapped+swap(minuteCall(6)), "source", "odd"),
		// Not records.
		rawMessage(""), rawMessage("\r\n"), &kgo.Record{Topic: "tollgate.raw"}, rawMessage(standardHeader),
		// Rejected.
		rawMessage(swap(minuteCall(7)), "source", "odd"),
		rawMessage("\x00\xff\xfe poison"), rawMessage("\x1f\x8b cut"), rawMessage(strings.Repeat("[", 5000)),
		rawMessage(minuteCall(8), "time_zone", "Mars"),
	)
	out := s.Draft(t, 3, "2024-03")
	wantBill(t, out, map[string]int64{"read": 12, "billed": 6, "rejected": 6}, "360")
	harness.Contains(t, harness.Read(t, out, "rejected.csv"), "is only a header", "has no header", "Mars", "gzip")
}

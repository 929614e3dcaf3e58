package e2e

import (
	"context"
	"regexp"
	"strings"
	"testing"
	"time"

	"layeh.com/radius"
	"layeh.com/radius/rfc2865"
	"layeh.com/radius/rfc2866"
	"layeh.com/radius/rfc2869"

	"tollgate.example/tollgate/tests/harness"
)

// radiusAddress waits for a server's RADIUS listener, and returns where it is.
func radiusAddress(t *testing.T, s *harness.Server) string {
	var found []string
	harness.Eventually(t, "the listener is up", func() bool {
		found = regexp.MustCompile(`RADIUS accounting" address=(\S+)`).FindStringSubmatch(s.Log())
		return found != nil
	})
	return found[1]
}

func TestRADIUSGetsNoReplyWhileKafkaIsDown(t *testing.T) {
	t.Parallel()
	c := harness.NewCluster(t, softswitchCarrier(t), false)
	clients := harness.Write(t, t.TempDir(), "clients.csv", "address,secret\n127.0.0.1,made-up\n")
	s := c.StartCopy(t, "ingest,classifier,rater,aggregator", "--radius-listen", "127.0.0.1:0", "--radius-clients", clients)
	address := radiusAddress(t, s)
	answered := func(id string, patience time.Duration) bool {
		p := radius.New(radius.CodeAccountingRequest, []byte("made-up"))
		p.Add(rfc2866.AcctStatusType_Type, radius.NewInteger(uint32(rfc2866.AcctStatusType_Value_Stop)))
		p.Add(rfc2866.AcctSessionID_Type, []byte(id))
		p.Add(rfc2866.AcctSessionTime_Type, radius.NewInteger(60))
		p.Add(rfc2869.EventTimestamp_Type, radius.NewInteger(1709650900))
		p.Add(rfc2865.CallingStationID_Type, []byte("sip:2125550100@in"))
		p.Add(rfc2865.CalledStationID_Type, []byte("3045550199"))
		ctx, cancel := context.WithTimeout(t.Context(), patience)
		defer cancel()
		_, err := (&radius.Client{}).Exchange(ctx, p, address)
		return err == nil
	}
	harness.Eventually(t, "a request is answered", func() bool { return answered("before", 15*time.Second) })
	c.Broker.Kill()
	// This outlasts the listener's wait for Kafka.
	if answered("during", 11*time.Second) {
		t.Error("a request was answered that Kafka does not have")
	}
	s.Serving(t)
	awaitMetric(t, s, `tollgate_radius_requests_total{outcome="not_stored"} 1`)
	c.RestartBroker(t)
	harness.Eventually(t, "the retransmit is answered", func() bool { return answered("during", 15*time.Second) })

	// The first try may have got in after all, as a duplicate.
	out, result := c.Draft(t, "2024-03")
	if result.Status != 0 {
		t.Fatal(result.Stderr)
	}
	if minutes := harness.Rows(t, harness.Read(t, out, "minutes.csv")); len(minutes) != 1 || minutes[0]["calls"] != "2" || minutes[0]["minutes"] != "2" {
		t.Errorf("minutes are %v, want 2 for 2 calls", minutes)
	}
}

func TestOldHalvesLoseTheirNumbersAndAreStillCounted(t *testing.T) {
	t.Parallel()
	s := harness.Serve(t, softswitchCarrier(t))
	const parties = "|200|OK|1709650800|sip:2125550100@in|3045550199\n"
	s.Post(t, "INVITE|f|t|whole"+parties+"BYE|t|f|whole|200|OK|1709650830\nINVITE|f|t|old"+parties+"INVITE|f|t|recent"+parties)
	wantBill(t, s.Draft(t, 3, "2024-03"), map[string]int64{"read": 3, "billed": 1, "rejected": 2}, "30")

	tables := s.Tables(t)
	execute(t, tables, "ALTER TABLE halves UPDATE received_at = received_at - INTERVAL 1 YEAR WHERE line < 4 SETTINGS mutations_sync = 1")
	if _, err := s.Store(t).Expire(t.Context(), 1); err != nil {
		t.Fatal(err)
	}
	var lines []int64
	err := tables.QueryRow(t.Context(), "SELECT groupUniqArray(line) FROM halves WHERE position(concat(text, half, call), '5550') > 0").Scan(&lines)
	if err != nil || len(lines) != 1 || lines[0] != 4 {
		t.Errorf("the lines that still hold a number are %v, want only 4: %v", lines, err)
	}

	// The recent half still pairs. The old one cannot, so its end is alone too.
	s.Post(t, "BYE|t|f|old|200|OK|1709650830\nBYE|t|f|recent|200|OK|1709650830\n")
	out := s.Draft(t, 3, "2024-03")
	wantBill(t, out, map[string]int64{"read": 4, "billed": 2, "rejected": 2}, "60")
	if rejected := harness.Read(t, out, "rejected.csv"); strings.Contains(rejected, "5550") {
		t.Errorf("an expired number is still shown:\n%s", rejected)
	}
}

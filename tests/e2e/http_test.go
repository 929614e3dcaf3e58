package e2e

import (
	"bufio"
	"bytes"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"io"
	"mime/multipart"
	"net"
	"net/http"
	"net/url"
	"strings"
	"testing"

	"tollgate.example/tollgate/tests/harness"
)

const standardHeader = "switch,call_id,seized_at,answered_at,released_at,calling,called,lrn,jip,charge_number,ingress,egress,cic,oli,cause,toll_free_query,lnp_query\n"

// minuteCall is a line of the standard CSV: a billed call of one minute, under first-bill's carrier folder.
func minuteCall(id any) string {
	return fmt.Sprintf("TOWNWVAADS0,%v,2024-03-04T14:00:00Z,2024-03-04T14:00:00Z,2024-03-04T14:01:00Z,2125550103,3045550101,,,,10,,,00,16,,\n", id)
}

type postAnswer struct {
	Read, Accepted, Rejected int
	Rejects                  []struct {
		Line               int
		Field, Reason, Fix string
	}
}

func post(t *testing.T, s *harness.Server, status int, query string, body io.Reader, headers ...string) (a postAnswer, text string) {
	t.Helper()
	response, text := s.Request(t, http.MethodPost, "/v1/cdrs"+query, body, headers...)
	if err := json.Unmarshal([]byte(text), &a); err != nil || response.StatusCode != status {
		t.Fatalf("got %s, want %d: %v\n%.1000s", response.Status, status, err, text)
	}
	return a, text
}

// unsized hides a body's length, so that it is sent in chunks.
func unsized(text string) io.Reader { return io.MultiReader(strings.NewReader(text)) }

func TestPost(t *testing.T) {
	t.Parallel()
	s := harness.Serve(t, harness.Case("airus", "carrier"), "--max-body", "2", "--max-unpacked", "3")
	const form = "application/x-www-form-urlencoded"

	t.Run("refusals keep nothing", func(t *testing.T) {
		good := standardHeader + minuteCall("refused")
		for _, c := range []struct {
			status            int
			query, body, says string
			headers           []string
		}{
			{400, "", "", "holds no record", nil},
			{400, "", "hello\n", "not in a format", nil},
			{400, "", strings.ReplaceAll(good, "\n", ""), "--data-binary", nil},
			{400, "?timezone=UTC", good, "time_zone", nil},
			{400, "?time_zone=Mars", good, "America/Chicago", nil},
			{400, "?format=cvs", good, "jsonl", nil},
			{400, "?source=a%0Ab", good, "is not a name", nil},
			{400, "", "call_id,seized_at,released_at\n1,2024-03-04T14:00:00Z,2024-03-04T14:01:00Z\n", "switch", nil},
			{415, "", good, "use gzip", []string{"Content-Encoding", "br"}},
			{413, "", good + strings.Repeat("\n", 2<<20), "over 2097152 bytes", nil},
			{413, "", gzipText(standardHeader + strings.Repeat("\n", 4<<20)), "unpacks to over 3145728 bytes", nil},
			{413, "", standardHeader + strings.Repeat("x", 1<<20+1) + "\n" + good, "over 1048576 bytes long", nil},
		} {
			a, text := post(t, s, c.status, c.query, strings.NewReader(c.body), c.headers...)
			if harness.Contains(t, text, c.says); a.Read != 0 {
				t.Errorf("%q: %d records were kept", c.says, a.Read)
			}
		}
	})

	t.Run("a client that sends all before it reads still gets its answer", func(t *testing.T) {
		conn, err := net.Dial("tcp", strings.TrimPrefix(s.URL, "http://"))
		if err != nil {
			t.Fatal(err)
		}
		defer conn.Close()
		const size = 32 << 20
		_, err = fmt.Fprintf(conn, "POST /v1/cdrs HTTP/1.1\r\nHost: localhost\r\nContent-Length: %d\r\n\r\n%s", size, make([]byte, size))
		if err != nil {
			t.Fatal(err)
		}
		answer, _ := io.ReadAll(conn)
		harness.Contains(t, string(answer), "HTTP/1.1 413")
	})

	t.Run("a case is billed however it is wrapped", func(t *testing.T) {
		var total postAnswer
		for i, chunk := range harness.Chunks(harness.Read(t, harness.Case("airus", "calls.csv")), 800) {
			var upload bytes.Buffer
			parts := multipart.NewWriter(&upload)
			part, _ := parts.CreateFormFile("file", "calls.csv")
			fmt.Fprint(part, chunk)
			parts.Close()
			way := [][]string{
				{chunk, "Content-Type", form}, {gzipText(chunk), "Content-Encoding", "gzip"},
				{gzipText(chunk)}, {upload.String(), "Content-Type", parts.FormDataContentType()},
			}[i]
			a, _ := post(t, s, 200, "", unsized(way[0]), way[1:]...)
			total.Accepted, total.Rejects = total.Accepted+a.Accepted, append(total.Rejects, a.Rejects...)
		}
		if first := total.Rejects[0]; total.Accepted != 3083 || len(total.Rejects) != 18 || first.Line != 118 || first.Field != "released_at" || first.Fix == "" {
			t.Errorf("the answers add up to %+v", total)
		}
		harness.SameBill(t, harness.Case("airus", "expected"), s.Draft(t, 3, "2024-03"))
	})

	t.Run("a body that passes the limit part way says what was kept", func(t *testing.T) {
		a, _ := post(t, s, 413, "?source=long", unsized(standardHeader+minuteCall("kept")+strings.Repeat("\n", 2<<20)))
		if a.Accepted != 1 {
			t.Errorf("accepted %d, want 1", a.Accepted)
		}
		post(t, s, 422, "", strings.NewReader(strings.Replace(minuteCall("bad"), "14:01", "13:01", 1)))
		if got := harness.Summary(t, s.Draft(t, 3, "2024-03")); got["read"] != 3103 || got["rejected"] != 19 {
			t.Errorf("summary is %v", got)
		}
	})
}

func TestPostFromSwitches(t *testing.T) {
	t.Parallel()
	s := harness.Serve(t, softswitchCarrier(t))
	leg := func(id string) string {
		return `{"variables":{"uuid":"` + id + `","direction":"inbound","start_epoch":"1709650800","answer_epoch":"1709650800","end_epoch":"1709650860",` +
			`"sip_network_ip":"192.0.2.1","caller_id_number":"2125550100","destination_number":"3045550199"}}`
	}
	for _, body := range []string{leg("a"), "cdr=" + url.QueryEscape(leg("b")), "cdr=" + base64.StdEncoding.EncodeToString([]byte(leg("c")))} {
		post(t, s, 200, "?uuid=a_1", strings.NewReader(body))
	}
	post(t, s, 200, "?source=export.fixed", strings.NewReader("C20240305150000000006021255501003045550199\n"))
	// In Los Angeles this is April in the carrier's zone, and in New York it is March.
	const late = "call_id,seized_at,answered_at,released_at,calling,called,ingress\nz,2024-03-31 22:00:00,2024-03-31 22:00:00,2024-03-31 22:01:00,2125550100,3045550199,10\n"
	post(t, s, 200, "?time_zone=America/Los_Angeles&switch=townwvaads0&format=csv", strings.NewReader(late))
	wantBill(t, s.Draft(t, 0, "2024-03"), map[string]int64{"read": 5, "billed": 4, "other_period": 1}, "240")
}

func TestPostIsToldToWait(t *testing.T) {
	t.Parallel()
	c := harness.NewCluster(t, harness.Case("first-bill", "carrier"), false)
	unlimited, limited := c.StartCopy(t, "ingest", "--max-lag", "0"), c.StartCopy(t, "ingest", "--max-lag", "1")
	unlimited.Serving(t)
	limited.Serving(t)
	told := func(s *harness.Server, why string) bool {
		response, text := s.Request(t, http.MethodPost, "/v1/cdrs", strings.NewReader(minuteCall(1)))
		return response.StatusCode == http.StatusServiceUnavailable && response.Header.Get("Retry-After") != "" && strings.Contains(text, why)
	}
	harness.Eventually(t, "the lag is noticed", func() bool { return told(limited, "messages behind") })
	c.StartCopy(t, "classifier,rater,aggregator")
	limited.Post(t, minuteCall(2))

	c.Broker.Kill()
	if !told(unlimited, "Kafka") {
		t.Error("a post was not turned away while Kafka was down")
	}
	c.RestartBroker(t)
	unlimited.Post(t, minuteCall(3))
}

func TestPostWaitsItsTurn(t *testing.T) {
	t.Parallel()
	s := harness.Serve(t, harness.Case("first-bill", "carrier"))
	// The server asks for a body only once its request has a turn.
	var slow []net.Conn
	for i := range 64 {
		conn, err := net.Dial("tcp", strings.TrimPrefix(s.URL, "http://"))
		if err != nil {
			t.Fatal(err)
		}
		defer conn.Close()
		fmt.Fprintf(conn, "POST /v1/cdrs HTTP/1.1\r\nHost: localhost\r\nExpect: 100-continue\r\nContent-Length: %d\r\n\r\n", len(minuteCall(i)))
		if line, _ := bufio.NewReader(conn).ReadString('\n'); !strings.Contains(line, " 100 ") {
			t.Fatalf("request %d got %q", i, line)
		}
		slow = append(slow, conn)
	}
	response, text := s.Request(t, http.MethodPost, "/v1/cdrs", strings.NewReader(minuteCall("turned away")))
	if response.StatusCode != http.StatusServiceUnavailable || response.Header.Get("Retry-After") == "" || !strings.Contains(text, "too many requests") {
		t.Fatalf("the 65th request got %s\n%s", response.Status, text)
	}
	// A sender that finishes gives up its turn.
	fmt.Fprint(slow[0], minuteCall(0))
	post(t, s, 200, "", strings.NewReader(minuteCall("later")))
	if line, _ := bufio.NewReader(slow[0]).ReadString('\n'); !strings.Contains(line, " 200 ") {
		t.Errorf("the slow request got %q", line)
	}
	wantBill(t, s.Draft(t, 0, "2024-03"), map[string]int64{"read": 2, "billed": 2}, "120")
}

package e2e

import (
	"archive/zip"
	"encoding/hex"
	"fmt"
	"io"
	"maps"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/twmb/franz-go/pkg/kgo"

	"tollgate.example/tollgate/tests/harness"
)

// bafCall is 100.5 seconds to trunk group 10, as an end user's record and an access record.
func bafCall(n int) (endUser, access string) {
	fields := fmt.Sprintf("036c0000001c036c0000002c40305c00000c0000000c0c0c0c000c304c5550101c0c00304c555%04dc1000100c000001305c", n)
	first, _ := hex.DecodeString("003c0000aa00001c005c" + fields)
	second, _ := hex.DecodeString("00530000aa00625c110c" + fields + "09011c40305c1000000c000001405c010c30010c0c1c3c")
	return string(first), string(second)
}

// emiCall is 100.5 seconds to trunk group 10.
func emiCall(n int) string {
	line := fmt.Sprintf("110105240305103045550101000108005%06d100100090110110100000000140502", n)
	line += strings.Repeat("0", 145-len(line)) + "D  Z0001305"
	return line + strings.Repeat("0", 210-len(line)) + "\r\n"
}

func zipOf(files map[string]string) string {
	var out strings.Builder
	w := zip.NewWriter(&out)
	for _, name := range slices.Sorted(maps.Keys(files)) {
		file, _ := w.Create(name) // memory does not fail
		_, _ = io.WriteString(file, files[name])
	}
	_ = w.Close()
	return out.String()
}

// exchangeFiles holds four calls, two of them in an archive.
func exchangeFiles(n int) map[string]string {
	whole := func(endUser, access string) string { return endUser + access }
	return map[string]string{
		"a.ama": whole(bafCall(n)), "a.emi": emiCall(n),
		"b.zip": zipOf(map[string]string{"in/b.ama.gz": gzipText(whole(bafCall(n + 1))), "b.emi": emiCall(n + 1)}),
	}
}

func exchangeCarrier(t testing.TB) string {
	config := harness.Copy(t, harness.Case("first-bill", "carrier"))
	harness.Write(t, config, "tollgate.yaml", harness.Read(t, config, "tollgate.yaml")+`
sources:
  - {match: "*.ama", switch: TOWNWVAADS0, latest_year: 2029}
  - {match: "*.emi", switch: TOWNWVAADS0, time_zone: America/New_York}
`)
	return config
}

func TestBAFAndEMIByEveryWayIn(t *testing.T) {
	t.Parallel()
	config, watched := exchangeCarrier(t), t.TempDir()
	s := harness.Serve(t, config, "--watch", watched, "--watch-rest", "200ms")
	client := s.Kafka(t)
	publish := func(source, message string) {
		record := &kgo.Record{Topic: "tollgate.raw", Value: []byte(message), Headers: []kgo.RecordHeader{{Key: "source", Value: []byte(source)}}}
		if err := client.ProduceSync(t.Context(), record).FirstErr(); err != nil {
			t.Fatal(err)
		}
	}
	post := func(query, body string) {
		if response, answer := s.Request(t, "POST", "/v1/cdrs?"+query, strings.NewReader(body)); response.StatusCode != http.StatusOK {
			t.Fatalf("%s: %s", query, answer)
		}
	}
	for name, text := range exchangeFiles(10) {
		harness.Write(t, watched, name, text)
	}
	sent := t.TempDir()
	for name, text := range exchangeFiles(50) {
		harness.Write(t, sent, name, text)
	}
	s.Run(t, 0, "send", sent)
	for name, text := range exchangeFiles(20) {
		post("source="+name, text)
	}
	for name, text := range exchangeFiles(30) {
		publish(name, text)
	}
	// A call whose records come apart is billed once, and is not billed again when they come together under another name.
	endUser, access := bafCall(40)
	publish("c.ama", endUser)
	publish("c.ama", access)
	post("source=renamed.ama", endUser+access)
	// The sender's switch holds for the files in an archive.
	post("switch=TOWNWVAADS0", zipOf(map[string]string{"unmatched": emiCall(20)}))
	harness.Eventually(t, "every file is read", func() bool {
		_, metrics := s.Get(t, "/metrics")
		return strings.Contains(metrics, `tollgate_records_read_total{way="watch"} 4`)
	})
	wantBill(t, s.Draft(t, 0, "2024-03"), map[string]int64{"read": 20, "billed": 17, "duplicate": 2, "not_billable": 1}, "1708.500")
}

// The incoming record is a second longer, and would be billed as a terminating call by itself.
func TestBAFCallThatPassesThroughIsBilledOnce(t *testing.T) {
	t.Parallel()
	config := exchangeCarrier(t)
	harness.Write(t, config, "trunk_groups.csv", "switch,id,customer,far_end\nTOWNWVAADS0,10,ixc-a,\nTOWNWVAADS0,20,ixc-a,HILLWVAARS0\n")
	harness.Write(t, config, "offices.csv", harness.Read(t, config, "offices.csv")+"HILLWVAARS0,end_office,company,WV,6160,2180,,304\n")
	s := harness.Serve(t, config)
	asIncoming := strings.NewReplacer("\x11\x0c", "\x11\x9c", "\x10\x00\x00\x0c\x00\x00\x01\x40\x5c", "\x09\x59\x59\x0c\x00\x00\x01\x41\x5c",
		"\x30\x01\x0c", "\x30\x02\x0c")
	var in, out [3]string
	for n := range out {
		_, out[n] = bafCall(n)
		in[n] = asIncoming.Replace(out[n])
	}
	want := func(duplicates int64, calls ...string) {
		t.Helper()
		if got := harness.Summary(t, s.Draft(t, 0, "2024-03")); got["billed"] != 3 || got["duplicate"] != duplicates {
			t.Errorf("the counts are %v, want 3 billed and %d duplicates", got, duplicates)
		}
		var got []string
		for _, row := range query(t, s, "SELECT ingress, egress, toInt64(seconds * 10) AS tenths FROM calls ORDER BY called") {
			got = append(got, row["ingress"]+">"+row["egress"]+" "+row["tenths"])
		}
		if !slices.Equal(got, calls) {
			t.Errorf("the calls are %q, want %q", got, calls)
		}
	}
	postAs(t, s, "first.ama", in[0]+out[1]+in[2]+out[2])
	want(0, "20> 1015", ">10 1005", "20>10 1005")
	postAs(t, s, "second.ama", out[0]+in[1]+in[2])
	want(3, "20>10 1005", "20>10 1005", "20>10 1005")
	withdraw(t, s, "first.ama")
	want(0, ">10 1005", "20> 1015", "20> 1015")
}

func TestFolderOfExchangedFilesIsBilled(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	for name, text := range exchangeFiles(10) {
		harness.Write(t, dir, name, text)
	}
	harness.Write(t, dir, "c.zip", zipOf(map[string]string{"march/c.emi": emiCall(10) + emiCall(50)[:99], "notes.txt": "See you in April."}))
	out := billMarch(t, 3, exchangeCarrier(t), dir)
	wantBill(t, out, map[string]int64{"read": 7, "billed": 4, "duplicate": 1, "rejected": 2}, "402")
	harness.Contains(t, harness.Read(t, out, "rejected.csv"), "has 99 characters, where an EMI record has 210 (in line 2 of march/c.emi)", "(in notes.txt)")
}

// The totals are those of SOURCES.tsv, less the 16 incoming records that are joined to outgoing ones: one of them answered, for 109.2 seconds.
func TestExchangeSamplesGiveTheirTotals(t *testing.T) {
	t.Parallel()
	for name, want := range map[string]string{
		"cisco_bams_example.baf":   "records: 1 (answered: 1, for 2.100 seconds); rejected: 0; not calls: 0",
		"metaswitch_reencoded.baf": "records: 920 (answered: 726, for 65489.600 seconds); rejected: 0; not calls: 169",
		"sipwise_dms_blocks.ama":   "records: 0 (answered: 0, for 0.000 seconds); rejected: 0; not calls: 6",
		"sipwise_one_record.ama":   "records: 0 (answered: 0, for 0.000 seconds); rejected: 0; not calls: 1",
		// One call's conversation is a tenth over its billable time.
		"110105_tollfree.emi": "records: 500 (answered: 475, for 135999.500 seconds); rejected: 0; not calls: 0",
	} {
		harness.Contains(t, harness.Run(t, 0, "read", harness.Sample(t, "carrier-formats/"+name)).Stderr, want)
	}
}

func TestEMISampleBecomesInvoices(t *testing.T) {
	t.Parallel()
	sample, config, out := harness.Sample(t, "carrier-formats/110105_tollfree.emi"), t.TempDir(), t.TempDir()
	customers := "id,name,kind,cics\n"
	for cic := range strings.FieldsSeq("0222 0288 0333 0432 0444 0555 0725 0912 5102 5119 5792 5997") {
		customers += fmt.Sprintf("ixc-%s,Carrier %[1]s,ixc,%[1]s\n", cic)
	}
	const rates = "rates:\n  - {element: end_office_switching, rate: %s, from: 2009-01-01, section: \"1\"}\n"
	for name, text := range map[string]string{
		"tollgate.yaml": "company: {name: Prairie Telephone, time_zone: America/Chicago}\ntariffs: {interstate: federal, IL: illinois}\n" +
			"sources: [{match: \"*.emi\", switch: TOWNILAADS0}]\n",
		"offices.csv":           "clli,type,owner,state,v,h\nTOWNILAADS0,end_office,company,IL,6000,3450\nCITYILAA01T,tandem,other,IL,5986,3426\n",
		"trunk_groups.csv":      "switch,id,far_end\nTOWNILAADS0,1,CITYILAA01T\n",
		"peers.csv":             "switch,peer,trunk_group\nTOWNILAADS0,*,1\n",
		"customers.csv":         customers,
		"factors.csv":           "customer,state,factor,percent,effective\n,IL,piu,75,2009-01-01\n",
		"tariffs/federal.yaml":  "id: federal\nname: Made-up rates\njurisdiction: interstate\n" + fmt.Sprintf(rates, "0.01"),
		"tariffs/illinois.yaml": "id: illinois\nname: Made-up rates\njurisdiction: intrastate\n" + fmt.Sprintf(rates, "0.03"),
	} {
		if err := os.MkdirAll(filepath.Dir(filepath.Join(config, name)), 0o755); err != nil {
			t.Fatal(err)
		}
		harness.Write(t, config, name, text)
	}
	// The one call with no CIC is to a number in the same area code, so nobody owes for it.
	harness.Run(t, 0, "bill", "--config", config, "--period", "2009-02", "--out", out, sample)
	if got := harness.Summary(t, out); got["billed"] != 499 || got["not_billable"] != 1 {
		t.Errorf("the counts are %v", got)
	}
	got := map[string]string{}
	for _, row := range harness.Rows(t, harness.Read(t, out, "minutes.csv")) {
		got[row["customer"]] = row["calls"] + " calls, " + row["seconds"] + " s:"
	}
	for _, row := range harness.Rows(t, harness.Read(t, out, "lines.csv")) {
		got[row["customer"]] += " " + row["amount"]
	}
	// CIC 0288 has 1,098 minutes: 823.5 at one cent and 274.5 at three.
	for customer, want := range map[string]string{
		"ixc-0288": "233 calls, 65870.300 s: 8.24 8.24", "ixc-0222": "93 calls, 27066.000 s: 3.39 3.39",
		"ixc-0432": "59 calls, 9022.900 s: 1.13 1.13", "ixc-0333": "38 calls, 14413.600 s: 1.81 1.81",
	} {
		if got[customer] != want {
			t.Errorf("%s has %s, want %s", customer, got[customer], want)
		}
	}
	if invoices, _ := filepath.Glob(filepath.Join(out, "invoices", "*.pdf")); len(invoices) != 12 {
		t.Errorf("the invoices are %q", invoices)
	}
}

package formats_test

import (
	"bytes"
	"flag"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"tollgate.example/tollgate/pkg/cdr"
	"tollgate.example/tollgate/pkg/cdr/formats"
	"tollgate.example/tollgate/pkg/fault"
)

func init() { _ = flag.Set("rapid.seed", "1") }

const (
	header = "switch,call_id,seized_at,answered_at,released_at,calling,called,cic"
	when   = "2024-03-05T15:00:00Z,2024-03-05T15:00:10Z,2024-03-05T15:01:40Z"
	good   = "S,1," + when + ",2125550100,3045550199,0288"
	timed  = "03-05 15:00:00 10s+1m30s"
	asGood = timed + " from=2125550100 to=3045550199 cic=0288"
)

func TestFilesThatPeopleSave(t *testing.T) {
	same := func(name, input string) example { return example{name: name, input: input, want: []string{asGood}} }
	bad := func(name, row, why string) example {
		return example{name: name, input: lines(header, row, good), want: []string{asGood}, rejects: []string{why}}
	}
	check(t, []example{
		same("semicolons", "sep=;\n"+strings.ReplaceAll(lines(header, good), ",", ";")),
		same("tabs", strings.ReplaceAll(lines(header, good), ",", "\t")),
		same("old Mac lines", header+"\r"+good+"\r"),
		same("title and empty rows", lines("March calls,,,", "", header, ",,,,,,,", "  ", good, "")),
		same("headings", lines(` Switch ,Call ID,SEIZED AT,"answered-at",releasedAt,Calling,Called,CIC`, good)),
		same("formatted", lines(header, "s, 1 ,"+when+",(212) 555-0100,304.555.0199,288")),
		same("kept as text", lines(header, "S,1,"+when+`,'2125550100,3045550199.0,="0288"`)),
		same("scientific but whole", lines(header, "S,1,"+when+",2.125550100E+09,3045550199,288.0")),
		same("US dates", lines(header, "S,1,3/5/2024 10:00:00 AM,03/05/24 10:00:10,5-Mar-2024 10:01:40,2125550100,3045550199,288")),
		same("a note of two lines", lines(header+",note", good+`,"one`, `two"`)),
		same("no header", "S,1,"+when+",2125550100,3045550199,,,,,,0288,,,,"),
		{name: "joined files", input: lines(header, good, "call_id,seized_at,released_at", "2,2024-03-05T15:00:00Z,2024-03-05T15:00:01Z"),
			want: []string{asGood, "03-05 15:00:00 1s unanswered"}, warning: "no column named answered_at"},
		{name: "words", input: lines(header, "S,1,"+when+",anonymous,+44 20 7946 0000,"), want: []string{timed + " from=anonymous to=+442079460000"}},
		{name: "011 without its zero", input: lines(header, "S,1,"+when+",,11442079460000,"), want: []string{timed + " to=11442079460000"}, warning: "drops the zero"},
		bad("scientific", "S,2,"+when+",3.04556E+09,,", `f:2: calling: "3.04556E+09" was rounded by a spreadsheet`),
		bad("cut to the minute", "S,2,3/5/2024 10:00,,3/5/2024 10:01,,,", "cut to the minute"),
		bad("day first", "S,2,25/03/2024 10:00:00,,25/03/2024 10:01:00,,,", "day before the month"),
		bad("serial day", "S,2,45356.41667,,45356.41782,,,", "count of days"),
		bad("time alone", "S,2,00:10.5,,01:40.0,,,", "lost its date"),
		bad("no such day", "S,2,2023-02-29T15:00:00Z,,2024-03-05T15:00:00Z,,,", "seized_at"),
		bad("cut short", "S,2,"+when+",212", "has 6 columns"),
		bad("a comma too many", "S,2,"+when+",2,125,550,100,,", "has 11 columns"),
		bad("stray quote", `S,"2,`+when+",,,", "quote is opened"),
		bad("long line", strings.Repeat("x", 2<<20), "f:2: the record is over"),
		{name: "two stray quotes", input: lines(header, `S,"2,`+when+",,,", good, `S,3",`+when+",,,"), want: []string{asGood, timed}, rejects: []string{"f:2:"}},
		{name: "a column twice", input: lines(header+",CIC", good+",1"), stop: "two columns named cic"},
		{name: "a column missing", input: lines("switch,seized_at,released_at"), stop: "no column named call_id"},
		{name: "workbook", input: "PK\x03\x04....", stop: "workbook"},
		{name: "other text", input: "name,age\nJo,3\n", stop: "not in a format"},
		{name: "empty", warning: "is empty"},
	})
}

func TestJSONLines(t *testing.T) {
	object := func(id int) string {
		return fmt.Sprintf(`{"switch":"S","call_id":%d,"seized_at":"2024-03-05T15:00:00Z","released_at":"2024-03-05T15:00:01Z","lnp_query":true}`, id)
	}
	const one = "03-05 15:00:00 1s unanswered queried"
	between := func(name, line, why string) example {
		return example{name: name, input: lines(object(1), line, object(2)), want: []string{one, one}, rejects: []string{"f:2: " + why}}
	}
	check(t, []example{
		{name: "array", input: "[" + object(1) + ",\n" + object(2) + "]", want: []string{one, one}},
		between("cut in a string", object(3)[:40], "is not valid JSON"),
		between("cut after a comma", `{"switch":"S",`, "is not valid JSON"),
		between("cut in a list", `{"switch":["S",`, "is not valid JSON"),
		between("text", "oops", "is not a JSON object"),
		between("deep", strings.Repeat(`{"a":`, 1000), "is nested"),
		between("other fields", `{"a":1}`, "has none of the fields"),
		between("a field twice", `{"call_id":1,"call_id":2}`, "call_id: is given twice"),
	})
}

func TestURIs(t *testing.T) {
	uris := func(calling, called, want string) example {
		return example{name: want, input: lines(header, "S,1,"+when+","+calling+","+called+","), want: []string{timed + " " + want}}
	}
	check(t, []example{
		uris("tel:+1-212-555-0100", "tel:+1-304-555-0199;npdi;rn=+1-304-556-0000", "from=+12125550100 to=+13045550199 lrn=+13045560000"),
		uris("sip:2125550100;rn=+1212556@h", "sip:3045550199;npdi@h:5060;user=phone", "from=2125550100 to=3045550199 jip=212556"),
		uris("Jo <sips:%2B12125550100@h;jip=212556>;isup-oli=0", "SIP:8005550199;cic=+1-0288@h", "from=+12125550100 to=8005550199 jip=212556 cic=0288 oli=00"),
		uris("<sip:anonymous;tgrp=TG-1;trunk-context=x@h;isup-oli=62>", "sip:99#3045550199@h;dtg=TG-2", "from=anonymous to=99#3045550199 in=TG-1 out=TG-2 oli=62"),
	})
}

func TestWrittenRecordsReadBack(t *testing.T) {
	name := rapid.StringMatching(`[-=+@'"a-zé,;]([ -~é\n]{0,12}[!-~])?`)
	number := rapid.StringMatching(`(\+?[0-9]{3,11})?`)
	record := rapid.Custom(func(t *rapid.T) cdr.Record {
		seized := cdr.Instant(rapid.Int64Range(4e11, 4e12).Draw(t, "seized"))
		return cdr.Record{
			Switch: "S", CallID: name.Draw(t, "id"), SeizedAt: seized, ReleasedAt: seized + 5, AnsweredAt: rapid.SampledFrom([]cdr.Instant{0, seized + 1}).Draw(t, "answered"),
			Calling: number.Draw(t, "calling"), LRN: number.Draw(t, "lrn"), Ingress: name.Draw(t, "in"), Context: name.Draw(t, "context"),
			Cause: rapid.Uint8().Draw(t, "cause"), LNPQuery: rapid.Bool().Draw(t, "query"),
		}
	})
	rapid.Check(t, func(t *rapid.T) {
		records := rapid.SliceOfN(record, 1, 5).Draw(t, "records")
		var file bytes.Buffer
		w := cdr.NewWriter(&file)
		for _, r := range records {
			_ = w.Write(&r)
		}
		if err := w.Flush(); err != nil {
			t.Fatal(err)
		}
		if f := read(file.String()); !slices.Equal(f.records, records) {
			t.Fatalf("%s\nread back as %+v", &file, f)
		}
	})
}

func TestWrittenCellsAreNoFormulas(t *testing.T) {
	var file bytes.Buffer
	w := cdr.NewWriter(&file)
	_ = w.Write(&cdr.Record{Switch: "=A1", CallID: "@x", Calling: "+12125550100", Called: "+1+2", Ingress: "-x"})
	_ = w.Flush()
	if _, row, _ := strings.Cut(file.String(), "\n"); row != "'=A1,'@x,,,,+12125550100,'+1+2,,,,'-x,,,,,,,\n" {
		t.Error(row)
	}
}

func TestTimesAgreeWithTheTimePackage(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		at := time.UnixMicro(rapid.Int64Range(4e14, 4e15).Draw(t, "at")).In(time.FixedZone("", 900*rapid.IntRange(-48, 56).Draw(t, "zone")))
		written := at.Format(rapid.SampledFrom([]string{time.RFC3339Nano, "2006-01-02T15:04:05.000Z07:00", "2006-01-02 15:04:05.000 -0700"}).Draw(t, "layout"))
		if f := read(lines(header, "S,1,"+written+",,"+written+",,,")); len(f.records) != 1 || f.records[0].SeizedAt != cdr.At(at) {
			t.Fatalf("%s read as %+v", written, f)
		}
	})
}

type counter struct{ records int }

func (c *counter) Record(int64, *cdr.Record) error    { c.records++; return nil }
func (*counter) Half(formats.Half) error              { return nil }
func (*counter) Reject(f fault.Fault, _ string) error { return f }
func (*counter) Warn(fault.Fault)                     {}

func BenchmarkRead(b *testing.B) {
	const row = "TNDMWVAA01T,c1234567,2024-03-27T04:51:49.595Z,2024-03-27T04:52:10.422Z,2024-03-27T01:25:27.535-04:00,4107234740,+14107241444,4107251064,410721,,13,94,,00,16,,no\n"
	files := sameCall(b)
	for name, input := range map[string]string{
		"csv":      strings.Repeat(row, 20_000),
		"message":  row,
		"jsonl":    strings.Repeat(files["own.jsonl"], 20_000),
		"asterisk": strings.Repeat(files["asterisk.csv"], 20_000),
	} {
		b.Run(name, func(b *testing.B) {
			c, opts := &counter{}, options()
			for b.Loop() {
				if _, err := formats.Read(strings.NewReader(input), opts, c); err != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric(float64(b.Elapsed())/float64(c.records), "ns/record")
		})
	}
}

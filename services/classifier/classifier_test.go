package classifier

import (
	"flag"
	"log/slog"
	"os"
	"path/filepath"
	"strconv"
	"testing"
	"time"

	"pgregory.net/rapid"

	"tollgate.example/tollgate/internal/kafka/wire"
	"tollgate.example/tollgate/internal/kafka/wire/pb"
	"tollgate.example/tollgate/internal/pipeline/service"
	"tollgate.example/tollgate/pkg/carrier"
	"tollgate.example/tollgate/pkg/cdr"
	"tollgate.example/tollgate/pkg/classify"
)

func init() { _ = flag.Set("rapid.seed", "1") }

var network = map[string]string{
	"tollgate.yaml": "company: {name: X, time_zone: UTC}\ntariffs: {WV: airus-wv, MD: airus-md}\n",
	"offices.csv":   "clli,type,owner,state,v,h\nT,tandem,company,WV,0,0\nILEC,tandem,other,WV,30,10\nEO,end_office,company,WV,0,0\n",
	"customers.csv": "id,name,kind,cics\nixc,I,ixc,0901\nlec,L,lec,\ncell,C,cmrs,\n",
	"trunk_groups.csv": "switch,id,customer,far_end,start,end\nT,1,ixc,\nT,2,lec,,,2024-03-01\nT,2,cell,,2024-03-03\nT,3,,EO\n" +
		"EO,1,cell,\nEO,2,,ILEC\nEO,3,ixc,\n",
	"peers.csv":     "switch,peer,called,trunk_group\nEO,SIP/*,800*,3\nEO,SIP/*,,2\n",
	"numbering.csv": "prefix,state,lata,local_area,mta,start\n304720,WV,254,A,18\n304721,WV,254,B,18,2024-03-04\n301720,MD,240,C,10\n",
}

const dayMS = 86_400_000

var march = cdr.At(time.Date(2024, 3, 1, 0, 0, 0, 0, time.UTC))

func newService(t testing.TB) *Service {
	dir := t.TempDir()
	for name, text := range network {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	folder, err := service.OpenFolder(dir)
	if err != nil {
		t.Fatal(err)
	}
	return New(service.Env{Folder: folder, Log: slog.Default()})
}

// BenchmarkClassify takes a batch of 10,000 calls, in order, over days on which rows start and end.
func BenchmarkClassify(b *testing.B) {
	s := newService(b)
	var batch wire.Builder
	for i := range 10_000 {
		seized := march + cdr.Instant(i)*5*dayMS/10_000
		batch.Add(int64(i), &cdr.Record{
			Switch: "T", CallID: strconv.Itoa(i), Ingress: strconv.Itoa(1 + i%2), Egress: "3", SeizedAt: seized, ReleasedAt: seized + 60_000,
			Calling: strconv.Itoa(3047200000 + i*7), Called: strconv.Itoa(3047200000 + i*3),
		})
	}
	for b.Loop() {
		s.classify(&pb.Batch{Calls: &batch.Calls})
	}
}

func TestRememberedAnswersAreThoseOfTheRules(t *testing.T) {
	s := newService(t)
	rules := classify.New(s.env.Folder.Current())

	record := rapid.Custom(func(t *rapid.T) cdr.Record {
		pick := func(values ...string) string { return rapid.SampledFrom(values).Draw(t, "value") }
		side := func() string { return pick("SIP/a", "", "1", "2", "3", "9") }
		number := func() string {
			return pick("3047200100", "8005550100", "3047210100", "3017200100", "2125550100", "+442071234567", "411", "")
		}
		seized := march + cdr.Instant(rapid.IntRange(0, 4).Draw(t, "day")*dayMS-rapid.IntRange(0, 1).Draw(t, "early"))
		return cdr.Record{
			Switch: pick("EO", "T", "X"), Ingress: side(), Egress: side(), CIC: pick("", "0901", "0999"),
			Calling: number(), Called: number(), Cause: rapid.SampledFrom([]uint8{16, 34}).Draw(t, "cause"),
			SeizedAt: seized, ReleasedAt: seized + rapid.SampledFrom([]cdr.Instant{1, 1, 1, 43_200_000}).Draw(t, "length"),
		}
	})
	id := func(g *carrier.TrunkGroup) string {
		if g == nil {
			return ""
		}
		return g.ID
	}
	rapid.Check(t, func(t *rapid.T) {
		records := rapid.SliceOfN(record, 50, 200).Draw(t, "records")
		var batch wire.Builder
		for i := range records {
			batch.Add(int64(i), &records[i])
		}
		b := &pb.Batch{Calls: &batch.Calls}
		s.classify(b)
		c := b.Classification
		for i := range records {
			want, route := rules.Classify(&records[i])
			got, err := wire.DecodeClass(c.Classes[c.Class[i]])
			ingress, egress := c.TrunkGroups[c.Ingress[i]], c.TrunkGroups[c.Egress[i]]
			if err != nil || got != want || ingress != id(route.Ingress) || egress != id(route.Egress) {
				t.Fatalf("%+v\n got %+v from %q to %q (%v)\nwant %+v", records[i], got, ingress, egress, err, want)
			}
		}
	})
}

package wire

import (
	"bytes"
	"flag"
	"reflect"
	"strings"
	"testing"

	"github.com/shopspring/decimal"
	"pgregory.net/rapid"

	"tollgate.example/tollgate/internal/kafka"
	"tollgate.example/tollgate/internal/kafka/wire/pb"
	"tollgate.example/tollgate/pkg/calendar"
	"tollgate.example/tollgate/pkg/cdr"
	"tollgate.example/tollgate/pkg/cdr/formats"
	"tollgate.example/tollgate/pkg/classify"
	"tollgate.example/tollgate/pkg/rating"
	"tollgate.example/tollgate/pkg/tariff"
)

func init() { _ = flag.Set("rapid.seed", "1") }

func message(records ...cdr.Record) []byte {
	var b Builder
	for i := range records {
		b.Add(int64(i*i), &records[i])
	}
	return Encode(&pb.Batch{Source: "s", ReceivedAt: int64(cdr.Earliest), Calls: &b.Calls})
}

// rapid fills every field, so one added to the record and not to the message fails here.
func TestRecordsSurviveTheTopic(t *testing.T) {
	record := rapid.Custom(func(t *rapid.T) cdr.Record {
		r := rapid.Make[cdr.Record]().Draw(t, "record")
		r.SeizedAt = cdr.Instant(rapid.Int64Range(int64(cdr.Earliest), int64(cdr.Latest)-1).Draw(t, "seized"))
		r.ReleasedAt = cdr.Instant(rapid.Int64Range(int64(r.SeizedAt), int64(cdr.Latest)-1).Draw(t, "released"))
		r.AnsweredAt = rapid.SampledFrom([]cdr.Instant{0, r.SeizedAt, r.ReleasedAt}).Draw(t, "answered")
		r.Verdict %= cdr.WriteOff + 1
		return r
	}).Filter(func(r cdr.Record) bool { return r.Check() == nil })
	rapid.Check(t, func(t *rapid.T) {
		records := rapid.SliceOf(record).Draw(t, "records")
		k := Walk(Decode(kafka.Message{Topic: kafka.Calls, Value: message(records...)}).Calls)
		for i, want := range records {
			if !k.Next() || k.Record != want || k.Line != int64(i*i) {
				t.Fatalf("call %d is %+v on line %d", i, k.Record, k.Line)
			}
		}
		if k.Next() {
			t.Fatal("there is a call too many")
		}
	})
}

func TestAmendIsEncode(t *testing.T) {
	m := kafka.Message{Topic: kafka.Calls, Value: message(cdr.Record{Switch: "S", CallID: "1", SeizedAt: cdr.Earliest, ReleasedAt: cdr.Earliest})}
	for basis := range uint64(2) {
		amend := func(b *pb.Batch) error {
			b.Classification.Basis, b.Classification.Class, b.Rating.Card = basis, []uint32{7}, []uint32{8}
			return nil
		}
		b := Decode(m)
		_ = amend(b)
		if m.Value = Amend(m, amend); !bytes.Equal(m.Value, Encode(b)) {
			t.Fatalf("round %d: %x is not %x", basis, m.Value, Encode(b))
		}
	}
}

func TestHalvesPassThroughAmendAndTheStore(t *testing.T) {
	var builder Builder
	// The second batch uses the first one's memory, and its long id needs more.
	for _, id := range []string{"short", strings.Repeat("long", 60), "short again"} {
		want := formats.Half{Key: id, Kind: formats.Start, Record: cdr.Record{Switch: "S", CallID: id, AnsweredAt: cdr.Earliest}, Line: 3, Text: "INVITE"}
		builder.Reset()
		builder.AddHalf(want)
		m := kafka.Message{Topic: kafka.Calls, Value: Encode(&pb.Batch{Source: "s", ReceivedAt: int64(cdr.Earliest), Halves: builder.Halves})}
		m.Value = Amend(m, func(*pb.Batch) error { return nil })
		halves := Decode(m).Halves
		if len(halves) != 1 {
			t.Fatalf("%d halves came through", len(halves))
		}
		if got, err := DecodeHalf(EncodeHalf(halves[0])); err != nil || got != want {
			t.Errorf("got %+v, want %+v: %v", got, want, err)
		}
	}
}

func TestCardsSurviveTheTopic(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		card := &rating.Card{Class: rapid.Make[classify.Class]().Draw(t, "class"), Timing: "answer", ClassifiedUnder: 1, RatedUnder: 2}
		card.Class.Outcome, card.Class.Link.BillingPercent = classify.Billed, "37.5"
		card.Class.Remote.BillingPercent, card.Class.Remote.Intermediate = "100", false
		card.RulesFrom = calendar.On(2024, 7, 1)
		card.Charges = []rating.Charge{{
			Service: "a", Jurisdiction: "b", Element: "c", Rate: decimal.New(15, -6), Tariff: "d", Section: "e", Unpriced: "f",
			Own: tariff.OwnElement{Name: "g", Like: "h", Per: "i"}, USOC: "j", Doubt: "k",
		}}
		if got, err := CardOf(CardMessage(card)); err != nil || !reflect.DeepEqual(got, card) {
			t.Fatalf("got %+v, %v", got, err)
		}
	})
}

// Stored rows hold this hash, and a tie must be settled tomorrow as it was today.
func TestContentNeverChanges(t *testing.T) {
	r := cdr.Record{Switch: "S", CallID: "1", SeizedAt: cdr.Earliest, ReleasedAt: cdr.Earliest + 9, Calling: "12", Called: "3"}
	shifted := r
	shifted.Calling, shifted.Called = "1", "23"
	var hashes []uint32
	for k := Walk(Decode(kafka.Message{Topic: kafka.Calls, Value: message(r, shifted, r)}).Calls); k.Next(); {
		hashes = append(hashes, k.Content())
	}
	if hashes[0] != 791106655 || hashes[2] != hashes[0] || hashes[1] == hashes[0] {
		t.Errorf("the hashes are %v", hashes)
	}
}

func FuzzDecode(f *testing.F) {
	whole := message(cdr.Record{Switch: "S", CallID: "1", SeizedAt: cdr.Earliest, ReleasedAt: cdr.Earliest + 9})
	for size := range len(whole) + 1 {
		f.Add(whole[:size])
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		for k := Walk(Decode(kafka.Message{Topic: kafka.Calls, Value: data}).Calls); k.Next(); {
			if r := k.Record; r.SeizedAt > r.ReleasedAt || r.AnsweredAt > r.ReleasedAt {
				t.Fatalf("decoded %+v", r)
			}
		}
	})
}

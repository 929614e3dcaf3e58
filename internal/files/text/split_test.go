package text

import (
	"slices"
	"strings"
	"testing"
)

func FuzzSplitBare(f *testing.F) {
	f.Add("a,,-,12345678,, b ,\u00a0c,")
	f.Add("abcdefg,hijklmn,o ")
	f.Add(" abcdefg,hijklmn,o")
	f.Fuzz(func(t *testing.T, line string) {
		want := strings.Split(line, ",")
		for i := range want {
			want[i] = Trim(want[i])
		}
		if got := splitBare(nil, line, ','); !slices.Equal(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	})
}

package usage

import (
	"strings"
	"testing"

	"tollgate.example/tollgate/pkg/calendar"
)

func TestStanding(t *testing.T) {
	rows := [][2]string{
		{"ixc,WV,piu,10,2023-01-01", "replaced"},
		{"ixc,WV,piu,20,2024-03-01", "in force"},
		{"ixc,WV,piu,30,2024-03-02", "to come"},
		{",WV,piu,40,2023-01-01", "not used"},
		{",WV,plu,50,2023-01-01", "in force"},
		{"ixc,WV,pvu,5,2023-01-01", "in force"},
		{",WV,pvu,6,2023-01-01", "in force"},
		{"ixc,WV,npa_nxx_surrogate,7,2023-01-01", "not used"},
	}
	var file strings.Builder
	for _, row := range rows {
		file.WriteString(row[0] + "\n")
	}
	folder := folderWith(t, "interstate: fcc, WV: own", file.String(), plainRates)
	for i, row := range rows {
		if got := Standing(folder, &folder.Factors[i], "ixc", calendar.On(2024, 3, 1)); got != row[1] {
			t.Errorf("%s is %s, want %s", row[0], got, row[1])
		}
	}
}

package carrier_test

import (
	"errors"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"
)

type tab struct {
	name string
	rows [][]any
}

// A percent is a number in a cell that is formatted as a percentage.
type percent float64

func workbookOf(t *testing.T, tabs ...tab) string {
	book := excelize.NewFile()
	asPercent, err := book.NewStyle(&excelize.Style{NumFmt: 9})
	for _, tab := range tabs {
		_, newErr := book.NewSheet(tab.name)
		err = errors.Join(err, newErr)
		for i, row := range tab.rows {
			for j, value := range row {
				cell, _ := excelize.CoordinatesToCellName(j+1, i+1)
				if p, ok := value.(percent); ok {
					value, err = float64(p), errors.Join(err, book.SetCellStyle(tab.name, cell, cell, asPercent))
				}
				err = errors.Join(err, book.SetCellValue(tab.name, cell, value))
			}
		}
	}
	out, writeErr := book.WriteToBuffer()
	if err = errors.Join(err, writeErr); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

var factorHeadings = []any{"customer", "state", "factor", "percent", "effective"}

func factorTab(name string, share percent) tab {
	return tab{name, [][]any{{"Factors"}, factorHeadings, {"a", "WV", "piu", share, time.Date(2024, 2, 1, 0, 0, 0, 0, time.UTC)}}}
}

func TestSheetAsAWorkbook(t *testing.T) {
	const asCSV = "Factors\ncustomer,state,factor,percent,effective\na,WV,piu,58,2024-02-01\n"
	want := mustLoad(t, texts{"factors.csv": asCSV}).Factors[0]
	notes := tab{"Notes", [][]any{{"from the carrier's letter"}}}
	for warning, files := range map[string]texts{
		"":                                    {"factors.xlsx": workbookOf(t, notes, factorTab("2024", 0.58))},
		`the sheet "2023" has the header too`: {"factors.xlsx": workbookOf(t, factorTab("2023", 0.1), factorTab("Factors", 0.58))},
		"factors.xlsx: is not read, since factors.csv": {"factors.xlsx": workbookOf(t, factorTab("a", 0.1)), "factors.csv": asCSV},
	} {
		folder := mustLoad(t, files)
		if got := folder.Factors; len(got) != 1 || got[0].Percent.String() != "58" || got[0].Effective != want.Effective {
			t.Errorf("got %+v, want %+v", got, want)
		}
		if _, absent := folder.Absent["factors.csv"]; absent || !strings.Contains(folder.Warnings.Error(), warning) {
			t.Errorf("absent is %v, and the warnings are %v; want %s", absent, folder.Warnings, warning)
		}
	}
	for want, book := range map[string]string{
		`factors.xlsx: has the header on several sheets: "a", "b"`: workbookOf(t, factorTab("a", 0.1), factorTab("b", 0.2)),
		"factors.xlsx:3: percent: 150 is not a percentage":         workbookOf(t, factorTab("a", 1.5)),
		"factors.xlsx:1: percent: column is missing":               workbookOf(t, tab{"a", [][]any{factorHeadings[:3]}}),
		"factors.xlsx: is not an .xlsx workbook":                   asCSV,
	} {
		if _, err := load(texts{"factors.xlsx": book}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestHeadingThatResemblesAnAbsentOneIsNamed(t *testing.T) {
	warnings := func(headings string) string {
		return mustLoad(t, texts{"trunk_groups.csv": "switch,id,customer,far_end," + headings + "\nT,1,a,\nT,2,,E\n"}).Warnings.Error()
	}
	for heading, column := range map[string]string{"billing_pct": "billing_percent", "Billing %": "billing_percent", "end_date": "end", "Start Date": "start"} {
		if got := warnings(heading); !strings.Contains(got, "trunk_groups.csv:1: "+column+`: is not in the header, and "`+heading+`" is not read`) {
			t.Errorf("%s: %s", heading, got)
		}
	}
	if got := warnings("billing_percent,billing_pct,notes,circuit_id"); strings.Contains(got, "trunk_groups.csv") {
		t.Error(got)
	}
}

func TestFileInAnArchiveTakesTheFirstSourceThatMatchesEither(t *testing.T) {
	folder := mustLoad(t, texts{"tollgate.yaml": settings + `sources:
  - {match: "*.ama", switch: T, latest_year: 2019}
  - {match: "east*", switch: E}
  - {match: "*.csv", switch: T}
`})
	east, west := folder.ReadOptions("in/east.zip"), folder.ReadOptions("west.zip")
	got := []string{east.Member("a/b.ama.bz2").Switch, east.Member("b.csv").Switch, west.Member("b.csv").Switch, west.Member("b.txt").Switch}
	if !slices.Equal(got, []string{"T", "E", "T", ""}) || east.Member("b.ama").LatestYear != 2019 {
		t.Errorf("the switches are %q", got)
	}
}

package console

import "testing"

func TestSigningInLeadsOnlyToThisSite(t *testing.T) {
	const own = "/actions/issue?period=2024-03"
	if got := ownPage(own); got != own {
		t.Errorf("%s leads to %s", own, got)
	}
	for _, next := range []string{
		"", "close", "https://a.example/", "//a.example", "///a.example", `/\a.example`, "/\t/a.example", `/a/../\a.example`,
		`/#/../\a.example`, "/#/../\t/a.example",
	} {
		if got := ownPage(next); got != "/" {
			t.Errorf("%q leads to %q", next, got)
		}
	}
}

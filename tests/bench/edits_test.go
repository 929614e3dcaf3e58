//go:build bench

package bench

import (
	"fmt"
	"os/exec"
	"testing"
	"time"

	"tollgate.example/tollgate/tests/harness"
)

// A deployment is a serve of the demo carrier, with a folder that the benchmark may edit.
type deployment struct{ *harness.Server }

func newDeployment(b *testing.B) deployment {
	return deployment{harness.Serve(b, harness.Copy(b, carrier()), "--services", pipeline+",console")}
}

func (d deployment) command(b *testing.B, month string, args ...string) *exec.Cmd {
	return exec.Command(harness.Binary(b), append(args, "--config", d.Config, "--data", d.Data, "--period", month)...)
}

func (d deployment) add(b *testing.B, file, row string) {
	harness.Write(b, d.Config, file, harness.Read(b, d.Config, file)+row+"\n")
}

// BenchmarkEdits times each edit from when it is saved until a right draft is written.
func BenchmarkEdits(b *testing.B) {
	eachSize(b, func(b *testing.B, file string, calls int) {
		d := newDeployment(b)
		file = d.splitGroup(b, file)
		post(b, file, d.Server)
		drafted := d.Draft(b, 3, period)
		edit := func(name string, change func()) (took time.Duration) {
			awaitRest(d.Server)
			b.Run(name, func(b *testing.B) {
				change()
				took = measure(b, calls, d.command(b, period, "invoice", "draft", "--out", drafted), d.Process)
			})
			return took
		}
		group, share := d.groupCarrying(b, 5)
		edit("no edit", func() {})
		edit("new customer", func() {
			d.add(b, "customers.csv", "ixc-new,New Long Distance,ixc,0778,,,")
			d.add(b, "factors.csv", "ixc-new,WV,piu,50,2023-01-01")
		})
		edit("new group", func() { d.add(b, "trunk_groups.csv", group["switch"]+",777,ixc-new,,24,,,") })
		edit("changed rate", func() {
			const row = `  - {element: tandem_switching, rate: 0.0009, from: 2024-03-10, section: "9"}`
			harness.Edit(b, d.Config, "tariffs/demo-interstate.yaml", "\nrates:\n", "\nrates:\n"+row+"\n")
		})
		handover := edit(fmt.Sprintf("handover of %s%% of the calls", share), func() {
			start := group["switch"] + "," + group["trunk_group"] + ","
			harness.Edit(b, d.Config, "trunk_groups.csv", start+group["customer"], start+"ixc-new")
		})
		awaitRest(d.Server)
		b.Run("full rerate", func(b *testing.B) {
			full := measure(b, calls, d.command(b, period, "rerate", "--all"), d.Process)
			b.ReportMetric(100*handover.Seconds()/full.Seconds(), "handover-%")
		})
		d.Stop()
		fresh := b.TempDir()
		harness.Run(b, 3, "bill", "--config", d.Config, "--period", period, "--out", fresh, file)
		harness.SameBill(b, fresh, drafted)
	})
}

// splitGroup gives three in eight of group 103's calls to a new group, which leaves it with about 5% of all the calls.
func (d deployment) splitGroup(b *testing.B, file string) (split string) {
	d.add(b, "trunk_groups.csv", "LRDGWVXA01T,104,tamarack,,6,110,,")
	calls := 0
	return rewritten(b, file, func(cells []string) {
		const ingress, egress = 10, 11
		for _, side := range []int{ingress, egress} {
			if side >= len(cells) || cells[side] != "103" {
				continue
			}
			if calls++; calls%8 < 3 {
				cells[side] = "104"
			}
		}
	})
}

// groupCarrying returns the customer's trunk group whose share of the calls is the least at or above a percent.
func (d deployment) groupCarrying(b *testing.B, percent int) (group map[string]string, share string) {
	query := fmt.Sprintf(`
		SELECT switch, trunk_group, any(customer) AS customer,
			round(100 * sum(attempts + incoming) / (SELECT sum(calls) FROM usage_by_day), 1) AS share
		FROM trunk_group_hours JOIN trunk_groups USING (switch, trunk_group) WHERE trunk_groups.customer != ''
		GROUP BY switch, trunk_group HAVING share >= %d ORDER BY share LIMIT 1`, percent)
	group = harness.Rows(b, d.Run(b, 0, "sql", "--format", "csv", query).Stdout)[0]
	return group, group["share"]
}

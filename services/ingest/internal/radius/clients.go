// Package radius takes accounting requests off the wire, and writes them as a detail file would.
package radius

import (
	"cmp"
	"net/netip"
	"os"
	"slices"

	"tollgate.example/tollgate/internal/files/sheet"
	"tollgate.example/tollgate/pkg/fault"
)

// A Client is a switch, or a network of them, that may send requests.
type Client struct {
	Network netip.Prefix
	Secret  []byte
	// Switch is the CLLI for its records, if the file gives one.
	Switch string
}

// Clients are in order from the narrowest network.
type Clients []Client

// ReadClients reads a CSV file with the columns address, secret and, if wanted, switch.
func ReadClients(name string) (Clients, error) {
	file, err := os.Open(name)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	var clients Clients
	var faults fault.List
	layout := sheet.Layout{Required: []string{"address", "secret"}, Optional: []string{"switch"}}
	sheet.Read(file, name, layout, &faults, func(row *sheet.Row) {
		row.Need(layout.Required...)
		network, err := netip.ParsePrefix(row.Text("address"))
		if address, single := netip.ParseAddr(row.Text("address")); single == nil {
			network, err = address.Unmap().Prefix(address.Unmap().BitLen())
		}
		network = network.Masked()
		switch {
		case !row.OK():
		case err != nil:
			// The cell is not quoted, in case the columns are swapped and it is the secret.
			row.Fault("address", "is not an IP address or network", "write it like 192.0.2.7 or 192.0.2.0/24")
		case slices.ContainsFunc(clients, func(c Client) bool { return c.Network == network }):
			row.Fault("address", network.String()+" is listed twice", "keep one row")
		default:
			clients = append(clients, Client{network, []byte(row.Text("secret")), row.Code("switch")})
		}
	})
	if len(clients) == 0 && len(faults) == 0 {
		faults.Add(fault.Fault{File: name, Problem: "lists no client", Fix: "add a row for each switch"})
	}
	slices.SortStableFunc(clients, func(a, b Client) int { return cmp.Compare(b.Network.Bits(), a.Network.Bits()) })
	return clients, faults.Err()
}

// Find returns the client at an address, or nil.
func (c Clients) Find(address netip.Addr) *Client {
	for i := range c {
		if c[i].Network.Contains(address.Unmap().WithZone("")) {
			return &c[i]
		}
	}
	return nil
}

package carrier

// An AccountCode is a row of account_codes.csv: the general ledger account that takes one kind of posting.
type AccountCode struct {
	// For is what is posted, such as receivables or usage.
	For string
	// Jurisdiction narrows revenue. It is empty for any.
	Jurisdiction  string
	Account, Name string
}

package formats

// joined fails the row if a second record starts in one of its cells, from the given column on. That comes of
// a lost line ending, and a format whose width varies would take the second record for spare columns.
// starts is given the cells from each in turn; the first of them may begin with the end of the first record.
func (s *source) joined(column int, starts func(cells []string) bool) bool {
	for i := column - 1; i < len(s.cells); i++ {
		if starts(s.cells[i:]) {
			s.bad = nil // this explains whatever else is wrong
			s.fail("", "holds more than one record", "put back the line ending between them")
			return true
		}
	}
	return false
}

// Package faults kills every part of a running deployment at random, under load, and checks that
// the bill is the one an undisturbed run gives.
//
// One seed decides the calls, the faults and the resends. It does not decide how the processes
// interleave, so a failure may take some runs to show again.
package faults

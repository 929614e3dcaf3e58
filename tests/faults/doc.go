// Package faults kills and damages every part of a running deployment at random, under load, while the carrier
// folder is edited and loads are withdrawn and replaced. After each round of faults the bill must be the one that
// an undisturbed run gives, or the loss must be named, and sending what is named must make it so.
//
// One seed decides the calls, the faults and the resends. It does not decide how the processes
// interleave, so a failure may take some runs to show again.
package faults

module tollgate.example/tollgate/tests

go 1.26.0

require tollgate.example/tollgate v0.0.0

replace tollgate.example/tollgate => ../

package port

// claim has nothing to do: Windows opens a port for one program only.
func claim(string) (release func(), err error) { return func() {}, nil }

// Command crash is firmware that dies at once.
package main

func main() { panic("this firmware is broken on purpose") }

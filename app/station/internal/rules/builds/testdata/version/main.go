// Command version stands for firmware that has its version linked in.
package main

import "keywright/internal/version"

func main() { println(version.Number) }

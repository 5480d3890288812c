// Package kits lends radios and their keys to another vault, and takes the results back.
package kits

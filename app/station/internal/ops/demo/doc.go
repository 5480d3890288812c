// Package demo fills a scratch vault with keys and simulated radios, and runs the terminal's tour.
package demo

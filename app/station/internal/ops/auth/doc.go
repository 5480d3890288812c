// Package auth loads, lists, erases and exports link layer authentication keys.
package auth

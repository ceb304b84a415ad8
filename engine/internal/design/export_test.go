package design

// Copied is how many entries have been fetched.
func (a *Matrix) Copied() int { return a.store.copied }

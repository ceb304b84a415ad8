package jobs

// The disk space that new data must leave free. Results may go further than
// uploads, so that accepted jobs end, and the rest is for records, deletes and
// compaction, which copies a block of up to 8 MiB before it frees one.
const (
	uploadReserve = 256 << 20
	resultReserve = 32 << 20
)

// diskRoom measures an embedded server's disk. Going by what is free allows for
// other programs, and for deleted data that is not yet compacted.
func (s *store) diskRoom() room {
	free, total := s.diskSpace(s.dataDir)
	if total == 0 {
		return unlimited
	}
	return room{
		uploads: int64(free) - int64(min(uploadReserve, total/4)),
		results: int64(free) - int64(min(resultReserve, total/8)),
		largest: int64(total),
	}
}

// checkWritable returns an error while an embedded server answers reads but
// cannot write, as after another program has filled its disk.
func (s *store) checkWritable() error {
	if server, ok := s.conn.Opts.InProcessServer.(interface{ WriteError() error }); ok {
		return server.WriteError()
	}
	return nil
}

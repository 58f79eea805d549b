# One throw-away node on a small machine. Its ports and folder come from system properties.
cluster_name: emulator
num_tokens: 1
initial_token: 0
partitioner: org.apache.cassandra.dht.Murmur3Partitioner
endpoint_snitch: SimpleSnitch
dynamic_snitch: false
listen_address: 127.0.0.1
rpc_address: 127.0.0.1
seed_provider:
  - class_name: org.apache.cassandra.locator.SimpleSeedProvider
    parameters:
      - seeds: 127.0.0.1
storage_compatibility_mode: NONE
force_new_prepared_statement_behaviour: true

# For the change feed, which logs each write and then looks rows up one by one.
sstable:
  selected_format: bti
memtable:
  configurations:
    default:
      class_name: dev.cosmoscassandra.emulator.internal.feed.FeedMemtable

# Nothing has to survive a crash.
commitlog_sync: periodic
commitlog_sync_period: 600s
commitlog_total_space: 1024MiB
auto_snapshot: false
hinted_handoff_enabled: false
key_cache_size: 0MiB
counter_cache_save_period: 0s
file_cache_enabled: false

concurrent_reads: 4
concurrent_writes: 4
concurrent_counter_writes: 4
concurrent_compactors: 1
memtable_flush_writers: 1
native_transport_max_threads: 4

# The gateway decides what is too large or too slow.
batch_size_warn_threshold: 16384KiB
batch_size_fail_threshold: 16384KiB
unlogged_batch_across_partitions_warn_threshold: 1000000
tombstone_warn_threshold: 100000000
tombstone_failure_threshold: 100000000
read_request_timeout: 60s
range_request_timeout: 60s
write_request_timeout: 60s
counter_write_request_timeout: 60s
cas_contention_timeout: 10s
request_timeout: 60s
native_transport_timeout: 60s
slow_query_log_timeout: 0ms

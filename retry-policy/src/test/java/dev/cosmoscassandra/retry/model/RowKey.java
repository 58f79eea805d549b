package dev.cosmoscassandra.retry.model;

/** A primary key. */
record RowKey(long partition, int clustering) {
  @Override
  public String toString() {
    return "(" + partition + ", " + clustering + ")";
  }
}

package dev.cosmoscassandra.emulator.internal.gateway;

/** A region of the account. Index 0 is the write region. */
public final class Region {
  private final int index;
  private final String name;
  private long requests;

  Region(int index, String name) {
    this.index = index;
    this.name = name;
  }

  int index() {
    return index;
  }

  String name() {
    return name;
  }

  /** The reads and writes that arrived here. */
  public long requests() {
    return requests;
  }

  void countRequest() {
    requests++;
  }

  void resetRequests() {
    requests = 0;
  }
}

package dev.cosmoscassandra.retry.internal.cql;

/** A value in a statement's text: a bind marker, or anything else as it was written. */
final class Term {
  private final int position;
  private final String text;

  private Term(int position, String text) {
    this.position = position;
    this.text = text;
  }

  static Term marker(int position, String name) {
    return new Term(position, name);
  }

  static Term text(String text) {
    return new Term(-1, text);
  }

  boolean isMarker() {
    return position >= 0;
  }

  /** A marker's place among the statement's markers. */
  int position() {
    return position;
  }

  /** A marker's name, which is empty for {@code ?}, or the text of any other term. */
  String text() {
    return text;
  }
}

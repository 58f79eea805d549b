package dev.cosmoscassandra.retry.internal.cql;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;

/**
 * A CQL text as words, quoted names and symbols. Comments are dropped and each string becomes one
 * {@code '}, so nothing inside a string or a quoted name can pass for a keyword.
 */
final class CqlTokens {
  /** Words in lower case; quoted names unescaped, after one {@code "}. */
  private final List<String> tokens = new ArrayList<>();

  /** Where each token starts and ends in the text. */
  private final List<int[]> spans = new ArrayList<>();

  /** The index of the token with which each bind marker starts. */
  private final List<Integer> markers = new ArrayList<>();

  private final String cql;

  CqlTokens(String cql) {
    this.cql = cql;
    int at = 0;
    while (at < cql.length()) {
      int start = at;
      at = read(cql, at);
      if (spans.size() < tokens.size()) {
        spans.add(new int[] {start, at});
      }
    }
    findMarkers();
  }

  /** The value that the tokens from {@code from} up to {@code to} spell. */
  Term term(int from, int to) {
    int marker = Collections.binarySearch(markers, from);
    if (marker >= 0 && to - from == (get(from).equals("?") ? 1 : 2)) {
      return Term.marker(marker, to - from == 2 ? name(from + 1) : "");
    }
    return Term.text(from < to ? cql.substring(spans.get(from)[0], spans.get(to - 1)[1]) : "");
  }

  /** The first of these tokens that stands outside all brackets in a range, or the range's end. */
  int find(int from, int to, String... wanted) {
    int depth = 0;
    for (int i = from; i < to; i++) {
      String token = get(i);
      if (depth == 0 && Arrays.asList(wanted).contains(token)) {
        return i;
      }
      depth += isAnyOf(token, "([{") ? 1 : isAnyOf(token, ")]}") ? -1 : 0;
    }
    return to;
  }

  /** Between braces a colon also follows a map's key, and then starts no marker. */
  private void findMarkers() {
    int braces = 0;
    for (int i = 0; i < size(); i++) {
      String token = get(i);
      braces += token.equals("{") ? 1 : token.equals("}") ? -1 : 0;
      if (token.equals("?")
          || (token.equals(":") && (braces == 0 || isAnyOf(get(i - 1), "{,:[(")))) {
        markers.add(i);
      }
    }
  }

  private static boolean isAnyOf(String token, String symbols) {
    return token.length() == 1 && symbols.contains(token);
  }

  int size() {
    return tokens.size();
  }

  /** The token at this index, or the empty string beyond either end. */
  String get(int index) {
    return index < 0 || index >= tokens.size() ? "" : tokens.get(index);
  }

  /** The token as the server would store it if it is a name. */
  String name(int index) {
    String token = get(index);
    return token.startsWith("\"") ? token.substring(1) : token;
  }

  boolean contains(String token) {
    return tokens.contains(token);
  }

  private int read(String cql, int at) {
    char first = cql.charAt(at);
    if (cql.startsWith("--", at) || cql.startsWith("//", at)) {
      return past(cql, "\n", at);
    }
    if (cql.startsWith("/*", at)) {
      return past(cql, "*/", at + 2);
    }
    if (cql.startsWith("$$", at)) {
      tokens.add("'");
      return past(cql, "$$", at + 2);
    }
    if (first == '\'' || first == '"') {
      String quote = String.valueOf(first);
      int end = past(cql, quote, at + 1);
      while (cql.startsWith(quote, end)) {
        end = past(cql, quote, end + 1);
      }
      tokens.add(first == '"' ? quote + unescaped(cql, at, end) : "'");
      return end;
    }
    int end = at + 1;
    while (isWordPart(first) && end < cql.length() && isWordPart(cql.charAt(end))) {
      end++;
    }
    if (!Character.isWhitespace(first)) {
      tokens.add(cql.substring(at, end).toLowerCase(Locale.ROOT));
    }
    return end;
  }

  private static String unescaped(String cql, int start, int end) {
    return cql.substring(start + 1, Math.max(start + 1, end - 1)).replace("\"\"", "\"");
  }

  private static int past(String cql, String mark, int from) {
    int index = cql.indexOf(mark, from);
    return index < 0 ? cql.length() : index + mark.length();
  }

  private static boolean isWordPart(char c) {
    return c == '_' || Character.isLetterOrDigit(c);
  }
}

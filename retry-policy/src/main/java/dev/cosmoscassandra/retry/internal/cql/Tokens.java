package dev.cosmoscassandra.retry.internal.cql;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/**
 * A CQL text as words, quoted names and symbols. Comments are dropped and each string becomes one
 * {@code '}, so nothing inside a string or a quoted name can pass for a keyword.
 */
final class Tokens {
  /** Words in lower case; quoted names unescaped, after one {@code "}. */
  private final List<String> tokens = new ArrayList<>();

  Tokens(String cql) {
    int at = 0;
    while (at < cql.length()) {
      at = read(cql, at);
    }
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

  /** The index of the first such keyword or symbol, or -1. */
  int indexOf(String token) {
    return tokens.indexOf(token);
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

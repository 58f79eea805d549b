package dev.cosmoscassandra.emulator.internal.cql;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** A statement cut into tokens, without its comments. An index past the end matches nothing. */
final class Tokens {
  private enum Type {
    WORD,
    QUOTED_NAME,
    STRING,
    SYMBOL
  }

  /** {@code depth} counts the brackets around the token; a bracket is outside itself. */
  private record Token(Type type, String text, int start, int end, int depth) {}

  private static final Token END = new Token(Type.SYMBOL, "", 0, 0, 0);

  private final String cql;
  private final List<Token> tokens = new ArrayList<>();
  private int depth;

  Tokens(String cql) {
    this.cql = cql;
    int at = 0;
    while (at < cql.length()) {
      at = scan(at);
    }
    while (is(size() - 1, ";")) {
      tokens.remove(size() - 1);
    }
  }

  String cql() {
    return cql;
  }

  int size() {
    return tokens.size();
  }

  /** Whether the tokens from {@code index} on are these symbols or lower-case keywords. */
  boolean is(int index, String... expected) {
    for (int i = 0; i < expected.length; i++) {
      Token token = at(index + i);
      if (token.type == Type.QUOTED_NAME
          || token.type == Type.STRING
          || !token.text.equals(expected[i])) {
        return false;
      }
    }
    return true;
  }

  boolean isName(int index) {
    return at(index).type == Type.WORD || at(index).type == Type.QUOTED_NAME;
  }

  boolean isString(int index) {
    return at(index).type == Type.STRING;
  }

  /** The number of brackets around a token. */
  int depth(int index) {
    return at(index).depth;
  }

  boolean isOutsideBrackets(int index) {
    return at(index).depth == 0;
  }

  /** A word in lower case, or a quoted name or string without its quotes. */
  String text(int index) {
    return at(index).text;
  }

  /** The first index in {@code [from, to)} of a keyword outside brackets, or else {@code to}. */
  int find(String keyword, int from, int to) {
    for (int i = from; i < to; i++) {
      if (isOutsideBrackets(i) && is(i, keyword)) {
        return i;
      }
    }
    return to;
  }

  /** The original text of the tokens in {@code [from, to)}. */
  String source(int from, int to) {
    return from < to ? cql.substring(at(from).start, at(to - 1).end) : "";
  }

  TableName tableName(int index, String currentKeyspace) {
    if (!isName(index)) {
      return TableName.NONE;
    }
    return is(index + 1, ".")
        ? new TableName(text(index), text(index + 2))
        : new TableName(currentKeyspace, text(index));
  }

  private Token at(int index) {
    return index >= 0 && index < tokens.size() ? tokens.get(index) : END;
  }

  /** Consumes what starts at {@code start} and returns where it ends. */
  private int scan(int start) {
    char first = cql.charAt(start);
    if (Character.isWhitespace(first)) {
      return start + 1;
    } else if (cql.startsWith("--", start) || cql.startsWith("//", start)) {
      return Math.min(after("\n", start), after("\r", start));
    } else if (cql.startsWith("/*", start)) {
      return after("*/", start + 2);
    } else if (cql.startsWith("$$", start)) {
      int end = after("$$", start + 2);
      return add(Type.STRING, cql.substring(start + 2, Math.max(start + 2, end - 2)), start, end);
    } else if (first == '\'' || first == '"') {
      return scanQuoted(start, String.valueOf(first));
    } else if (isWordPart(start) || (first == '-' && isWordPart(start + 1))) {
      int end = start + 1;
      while (isWordPart(end)) {
        end++;
      }
      return add(Type.WORD, cql.substring(start, end).toLowerCase(Locale.ROOT), start, end);
    }
    depth -= ")]}".indexOf(first) >= 0 ? 1 : 0;
    add(Type.SYMBOL, String.valueOf(first), start, start + 1);
    depth += "([{".indexOf(first) >= 0 ? 1 : 0;
    return start + 1;
  }

  private int scanQuoted(int start, String quote) {
    int end = after(quote, start + 1);
    while (cql.startsWith(quote, end)) {
      end = after(quote, end + 1);
    }
    String text =
        cql.substring(start + 1, Math.max(start + 1, end - 1)).replace(quote + quote, quote);
    return add(quote.equals("'") ? Type.STRING : Type.QUOTED_NAME, text, start, end);
  }

  private int after(String terminator, int from) {
    int found = cql.indexOf(terminator, from);
    return found < 0 ? cql.length() : found + terminator.length();
  }

  private boolean isWordPart(int index) {
    return index < cql.length()
        && (Character.isLetterOrDigit(cql.charAt(index)) || cql.charAt(index) == '_');
  }

  private int add(Type type, String text, int start, int end) {
    tokens.add(new Token(type, text, start, end, depth));
    return end;
  }
}

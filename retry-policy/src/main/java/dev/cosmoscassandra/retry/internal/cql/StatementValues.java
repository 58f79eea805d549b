package dev.cosmoscassandra.retry.internal.cql;

import com.datastax.oss.driver.api.core.CqlIdentifier;
import com.datastax.oss.driver.api.core.context.DriverContext;
import com.datastax.oss.driver.api.core.cql.BoundStatement;
import com.datastax.oss.driver.api.core.cql.SimpleStatement;
import com.datastax.oss.driver.api.core.cql.Statement;
import com.datastax.oss.driver.api.core.type.DataType;
import com.datastax.oss.driver.api.core.type.codec.TypeCodec;
import com.datastax.oss.driver.api.core.type.codec.registry.CodecRegistry;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** The values of one statement, as the server will get them. */
final class StatementValues {
  private final Statement<?> statement;
  private final DriverContext context;

  StatementValues(Statement<?> statement, DriverContext context) {
    this.statement = statement;
    this.context = context;
  }

  /** Null if the term is null or unset, or if only the server can work it out. */
  @Nullable ByteBuffer bytes(Term term, @Nullable DataType type) {
    try {
      CodecRegistry codecs = context.getCodecRegistry();
      if (!term.isMarker()) {
        TypeCodec<Object> codec = type == null ? null : codecs.codecFor(type);
        return codec == null
            ? null
            : codec.encode(codec.parse(term.text()), context.getProtocolVersion());
      } else if (statement instanceof BoundStatement) {
        BoundStatement bound = (BoundStatement) statement;
        return bound.isSet(term.position()) ? bound.getBytesUnsafe(term.position()) : null;
      }
      SimpleStatement simple = (SimpleStatement) statement;
      Object value =
          simple.getPositionalValues().isEmpty()
              ? simple.getNamedValues().get(CqlIdentifier.fromInternal(term.text()))
              : simple.getPositionalValues().get(term.position());
      return value == null
          ? null
          : codecs.codecFor(value).encode(value, context.getProtocolVersion());
    } catch (RuntimeException e) {
      // A function call, or a mistake that the driver or the server will report in its own words.
      return null;
    }
  }

  /** Whether a list is bound as null, unset or empty, and so has no elements to double. */
  boolean isEmptyList(Term term) {
    if (!term.isMarker() || !(statement instanceof BoundStatement)) {
      return false;
    }
    ByteBuffer list = bytes(term, null);
    return list == null || list.remaining() <= Integer.BYTES;
  }
}

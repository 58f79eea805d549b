package dev.cosmoscassandra.spark.internal.changefeed;

import com.datastax.oss.driver.api.core.CqlIdentifier;
import com.datastax.oss.driver.api.core.type.DataType;
import com.datastax.oss.driver.api.core.type.DataTypes;
import com.datastax.oss.driver.api.core.type.ListType;
import com.datastax.oss.driver.api.core.type.MapType;
import com.datastax.oss.driver.api.core.type.SetType;
import com.datastax.oss.driver.api.core.type.TupleType;
import com.datastax.oss.driver.api.core.type.UserDefinedType;
import com.datastax.oss.driver.internal.core.type.UserDefinedTypeBuilder;
import com.datastax.oss.protocol.internal.ProtocolConstants;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;

/** Takes apart and builds the CQL types that hold other types. */
final class NestedTypes {
  private NestedTypes() {}

  /** The types directly inside one; none for a primitive or custom type. */
  static List<DataType> inside(DataType type) {
    if (type instanceof ListType) {
      return Collections.singletonList(((ListType) type).getElementType());
    } else if (type instanceof SetType) {
      return Collections.singletonList(((SetType) type).getElementType());
    } else if (type instanceof MapType) {
      return Arrays.asList(((MapType) type).getKeyType(), ((MapType) type).getValueType());
    } else if (type instanceof TupleType) {
      return ((TupleType) type).getComponentTypes();
    } else if (type instanceof UserDefinedType) {
      return ((UserDefinedType) type).getFieldTypes();
    }
    return Collections.emptyList();
  }

  /** A collection or a tuple, by its code in the native protocol. */
  static DataType container(int code, List<DataType> inside) {
    switch (code) {
      case ProtocolConstants.DataType.LIST:
        return DataTypes.listOf(inside.get(0));
      case ProtocolConstants.DataType.SET:
        return DataTypes.setOf(inside.get(0));
      case ProtocolConstants.DataType.MAP:
        return DataTypes.mapOf(inside.get(0), inside.get(1));
      default:
        return DataTypes.tupleOf(inside.toArray(new DataType[0]));
    }
  }

  /** The driver has only an internal builder for these. */
  static DataType userDefined(
      CqlIdentifier keyspace,
      CqlIdentifier name,
      List<CqlIdentifier> fields,
      List<DataType> types) {
    UserDefinedTypeBuilder builder = new UserDefinedTypeBuilder(keyspace, name);
    for (int i = 0; i < fields.size(); i++) {
      builder.withField(fields.get(i), types.get(i));
    }
    return builder.build();
  }
}

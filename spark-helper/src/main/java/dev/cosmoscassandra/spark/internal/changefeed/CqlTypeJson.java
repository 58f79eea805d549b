package dev.cosmoscassandra.spark.internal.changefeed;

import com.datastax.oss.driver.api.core.CqlIdentifier;
import com.datastax.oss.driver.api.core.type.CustomType;
import com.datastax.oss.driver.api.core.type.DataType;
import com.datastax.oss.driver.api.core.type.DataTypes;
import com.datastax.oss.driver.api.core.type.UserDefinedType;
import com.datastax.oss.protocol.internal.ProtocolConstants;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * A CQL type as it is stored: {@code {"code":32,"of":[{"code":9}]}} is a list of int. The codes are
 * those of the native protocol. A custom type adds {@code class}, and a user-defined one {@code
 * keyspace}, {@code type} and the names of its {@code fields}.
 */
final class CqlTypeJson {
  private CqlTypeJson() {}

  static ObjectNode write(DataType type) {
    ObjectNode json = JsonNodeFactory.instance.objectNode().put("code", type.getProtocolCode());
    if (type instanceof CustomType) {
      json.put("class", ((CustomType) type).getClassName());
    } else if (type instanceof UserDefinedType) {
      UserDefinedType user = (UserDefinedType) type;
      CqlIdentifier keyspace = user.getKeyspace();
      json.put("keyspace", keyspace == null ? "" : keyspace.asInternal());
      json.put("type", user.getName().asInternal());
      ArrayNode fields = json.putArray("fields");
      user.getFieldNames().forEach(name -> fields.add(name.asInternal()));
    }
    NestedTypes.inside(type).forEach(inner -> json.withArray("of").add(write(inner)));
    return json;
  }

  static DataType read(JsonNode json) {
    int code = json.path("code").asInt(-1);
    List<DataType> inner = new ArrayList<>();
    json.path("of").forEach(each -> inner.add(read(each)));
    if (code == ProtocolConstants.DataType.CUSTOM) {
      return DataTypes.custom(json.path("class").asText());
    }
    if (code == ProtocolConstants.DataType.UDT) {
      List<CqlIdentifier> fields = new ArrayList<>();
      json.path("fields").forEach(name -> fields.add(identifier(name)));
      return NestedTypes.userDefined(
          identifier(json.path("keyspace")), identifier(json.path("type")), fields, inner);
    }
    return inner.isEmpty() ? primitive(code) : NestedTypes.container(code, inner);
  }

  private static DataType primitive(int code) {
    return Stream.of(
            DataTypes.ASCII,
            DataTypes.BIGINT,
            DataTypes.BLOB,
            DataTypes.BOOLEAN,
            DataTypes.COUNTER,
            DataTypes.DATE,
            DataTypes.DECIMAL,
            DataTypes.DOUBLE,
            DataTypes.DURATION,
            DataTypes.FLOAT,
            DataTypes.INET,
            DataTypes.INT,
            DataTypes.SMALLINT,
            DataTypes.TEXT,
            DataTypes.TIME,
            DataTypes.TIMESTAMP,
            DataTypes.TIMEUUID,
            DataTypes.TINYINT,
            DataTypes.UUID,
            DataTypes.VARINT)
        .filter(type -> type.getProtocolCode() == code)
        .findFirst()
        .orElseThrow(() -> StoredJson.foreign(null));
  }

  private static CqlIdentifier identifier(JsonNode name) {
    return CqlIdentifier.fromInternal(name.asText());
  }
}

import com.fasterxml.jackson.databind.JsonNode;
import java.io.ByteArrayOutputStream;
import java.util.Base64;
import java.util.List;
import org.apache.avro.Conversions;
import org.apache.avro.Schema;
import org.apache.avro.data.TimeConversions;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericDatumReader;
import org.apache.avro.generic.GenericDatumWriter;
import org.apache.avro.io.BinaryDecoder;
import org.apache.avro.io.DecoderFactory;
import org.apache.avro.io.Encoder;
import org.apache.avro.io.EncoderFactory;

/** Apache Avro's own reader and writer, which check ours independently. */
public class AvroPeer {
  public String decode(JsonNode params) throws Exception {
    Schema writer = new Schema.Parser().parse(params.get("writer").asText());
    Schema reader = new Schema.Parser().parse(params.get("reader").asText());
    BinaryDecoder data = DecoderFactory.get().binaryDecoder(Peer.bytes(params.get("data")), null);
    Object record = new GenericDatumReader<>(writer, reader).read(null, data);
    if (!data.isEnd()) throw new IllegalStateException("bytes are left after the record");
    return record.toString();
  }

  /** Turns Avro's JSON encoding into its binary one, in base64. With blocks, arrays and maps have negative counts. */
  public String encode(JsonNode params) throws Exception {
    Schema schema = new Schema.Parser().parse(params.get("schema").asText());
    String json = params.get("json").asText();
    Object datum = new GenericDatumReader<>(schema).read(null, DecoderFactory.get().jsonDecoder(schema, json));
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    EncoderFactory factory = new EncoderFactory().configureBlockSize(64);
    Encoder encoder =
        params.get("blocks").asBoolean() ? factory.blockingBinaryEncoder(bytes, null) : factory.binaryEncoder(bytes, null);
    new GenericDatumWriter<>(schema).write(datum, encoder);
    encoder.flush();
    return Base64.getEncoder().encodeToString(bytes.toByteArray());
  }

  /** Reads one value of a logical type with Avro's own conversions, and prints the Java object. */
  public String convert(JsonNode params) throws Exception {
    Schema schema = new Schema.Parser().parse(params.get("schema").asText());
    GenericData model = new GenericData();
    List.of(
            new Conversions.DecimalConversion(),
            new TimeConversions.DateConversion(),
            new TimeConversions.TimeMillisConversion(),
            new TimeConversions.TimeMicrosConversion(),
            new TimeConversions.TimestampMillisConversion(),
            new TimeConversions.TimestampMicrosConversion(),
            new TimeConversions.LocalTimestampMicrosConversion())
        .forEach(model::addLogicalTypeConversion);
    BinaryDecoder data = DecoderFactory.get().binaryDecoder(Peer.bytes(params.get("data")), null);
    return new GenericDatumReader<>(schema, schema, model).read(null, data).toString();
  }
}

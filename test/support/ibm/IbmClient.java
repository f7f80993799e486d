import com.ibm.mq.headers.MQChainable;
import com.ibm.mq.headers.MQDLH;
import com.ibm.mq.headers.MQHeader;
import com.ibm.mq.headers.MQRFH2;
import com.ibm.mq.jmqi.*;
import com.ibm.mq.jmqi.handles.Hconn;
import com.ibm.mq.jmqi.system.*;
import com.ibm.mq.jms.MQQueue;
import com.ibm.msg.client.wmq.common.CommonConstants;
import com.ibm.msg.client.wmq.common.WMQThreadLocalStorage;
import com.ibm.msg.client.wmq.common.internal.*;
import com.ibm.msg.client.wmq.common.internal.messages.*;
import java.io.*;
import java.lang.reflect.Proxy;
import java.nio.ByteBuffer;
import java.nio.charset.*;
import java.util.*;
import org.json.*;

/**
 * Runs the code with which IBM's JMS client turns a message into an MQMD and bytes, and back, with no queue manager.
 * It reads a JSON array of requests and prints an array of responses.
 */
public class IbmClient {
  static final HexFormat hex = HexFormat.of();
  static JmqiEnvironment env;
  static WMQConsumerOwner session;

  public static void main(String[] arguments) throws Exception {
    env = JmqiFactory.getInstance(new JmqiDefaultThreadPoolFactory(), new JmqiDefaultPropertyHandler());
    var hconn = answering(Hconn.class, Map.of("getCcsid", 819));
    var system = (JmqiSystemEnvironment) env;
    var component = answering(JmqiComponent.class,
        Map.of("getJmqiComponentName", "lifeline", "newTlsObject", new WMQThreadLocalStorage()));
    var id = system.registerComponent(component);
    var mq = answering(JmqiMQ.class, Map.of("getTlsComponentId", id));
    var connection = answering(WMQCommonConnection.class, Map.of("getPersistenceFromMD", false));
    session = answering(WMQConsumerOwner.class,
        Map.of("getJmqiEnvironment", env, "getHconn", hconn, "getJmqiMQ", mq, "getConnection", connection,
            "getThreadLocalStorage", system.getComponentTls(id)));

    var answers = new JSONArray();
    for (var item : new JSONArray(new String(System.in.readAllBytes(), StandardCharsets.UTF_8))) {
      var request = (JSONObject) item;
      answers.put(switch (request.getString("do")) {
        case "write" -> write(request);
        case "read" -> read(request);
        default -> characters(request.getInt("ccsid"));
      });
    }
    System.out.write(answers.toString().getBytes(StandardCharsets.UTF_8));
    System.out.flush();
  }

  static <T> T answering(Class<T> type, Map<String, Object> answers) {
    return type.cast(Proxy.newProxyInstance(
        type.getClassLoader(), new Class<?>[] {type}, (proxy, method, values) -> answers.get(method.getName())));
  }

  /** What each of the 256 bytes means in a code page, or null. */
  static JSONArray characters(int ccsid) {
    var characters = new JSONArray();
    for (var value = 0; value < 256; value++) {
      try {
        characters.put(JmqiCodepage.getJmqiCodepage(env, ccsid).bytesToString(new byte[] {(byte) value}));
      } catch (CharacterCodingException undefined) {
        characters.put(JSONObject.NULL);
      }
    }
    return characters;
  }

  static WMQDestination queue(JSONObject request) throws Exception {
    var queue = new WMQDestination(1, "RAWTX", new MQQueue("RAWTX"));
    queue.setIntProperty(CommonConstants.WMQ_CCSID, request.optInt("ccsid", 1208));
    queue.setIntProperty(CommonConstants.WMQ_ENCODING, request.optInt("encoding", 273));
    queue.setIntProperty(CommonConstants.WMQ_TARGET_CLIENT, request.optBoolean("plain") ? 1 : 0);
    if (request.optBoolean("rawBody")) {
      queue.setIntProperty(CommonConstants.WMQ_MESSAGE_BODY, CommonConstants.WMQ_MESSAGE_BODY_MQ);
    }
    return queue;
  }

  /** A value is [name, Java type, text]. */
  static Object typed(JSONArray value) {
    if (value.isNull(2)) return null;
    var text = value.getString(2);
    return switch (value.getString(1)) {
      case "boolean" -> Boolean.valueOf(text);
      case "byte" -> Byte.valueOf(text);
      case "short" -> Short.valueOf(text);
      case "int" -> Integer.valueOf(text);
      case "long" -> Long.valueOf(text);
      case "float" -> Float.valueOf(text);
      case "double" -> Double.valueOf(text);
      case "char" -> Character.valueOf(text.charAt(0));
      case "bytes" -> hex.parseHex(text);
      default -> text;
    };
  }

  static List<JSONArray> values(JSONObject request, String field) {
    var values = new ArrayList<JSONArray>();
    for (var value : request.optJSONArray(field, new JSONArray())) values.add((JSONArray) value);
    return values;
  }

  static WMQMessage withBody(JSONObject request) throws Exception {
    switch (request.getString("kind")) {
      case "text":
        var text = new WMQTextMessage();
        text.setText(request.optString("text", null));
        return text;
      case "bytes":
        var bytes = new WMQBytesMessage();
        bytes.setBytes(hex.parseHex(request.getString("data")));
        return bytes;
      case "object":
        var object = new WMQObjectMessage();
        object.setSerializedObject(hex.parseHex(request.getString("data")));
        return object;
      case "map":
        var map = new WMQMapMessage();
        map.setMapNameStyle(!request.optBoolean("elementNames"));
        for (var value : values(request, "values")) map.setObject(value.getString(0), typed(value));
        return map;
      case "stream":
        var stream = new WMQStreamMessage();
        for (var value : values(request, "values")) stream.writeObject(typed(value));
        return stream;
      default:
        return new WMQNullMessage();
    }
  }

  static JSONObject write(JSONObject request) throws Exception {
    var message = withBody(request);
    message.setJMSDeliveryMode(2);
    message.setJMSPriority(request.optInt("priority", 4));
    message.setJMSTimestamp(request.optLong("timestamp"));
    message.setJMSExpiration(request.optLong("expiration"));
    message.setJMSDestinationAsString("queue:///RAWTX");
    if (request.has("correlationId")) message.setJMSCorrelationID(request.getString("correlationId"));
    if (request.has("correlationBytes")) {
      message.setJMSCorrelationIDAsBytes(hex.parseHex(request.getString("correlationBytes")));
    }
    if (request.has("type")) message.setJMSType(request.getString("type"));
    if (request.has("replyTo")) message.setJMSReplyToAsString(request.getString("replyTo"));
    for (var value : values(request, "properties")) message.setObjectProperty(value.getString(0), typed(value));

    var marshal = WMQMarshal.newSendMarshal();
    marshal.importProviderMessage(session, message, queue(request));
    var md = marshal.exportMQMD();
    var data = new ByteArrayOutputStream();
    if (request.has("front")) inFront(md, request.getJSONObject("front"), data);
    for (var part : marshal.exportMessageBuffers()) {
      if (part != null) data.write(part.array(), part.arrayOffset(), part.limit());
    }
    return new JSONObject()
        .put("format", md.getFormat().trim())
        .put("ccsid", md.getCodedCharSetId())
        .put("encoding", md.getEncoding())
        .put("priority", md.getPriority())
        .put("correlId", hex.formatHex(md.getCorrelId()))
        .put("groupId", hex.formatHex(md.getGroupId()))
        .put("flags", md.getMsgFlags())
        .put("data", hex.formatHex(data.toByteArray()));
  }

  /** Puts an MQDLH or another RFH2 in front, as a program with this encoding and character set would. */
  static void inFront(MQMD md, JSONObject platform, OutputStream data) throws Exception {
    var rfh2 = new MQRFH2();
    rfh2.setFieldValue("usr", "front", "é");
    MQChainable header = platform.getString("header").equals("RFH2") ? rfh2 : new MQDLH();
    header.nextFormat(md.getFormat());
    header.nextEncoding(md.getEncoding());
    header.nextCharacterSet(md.getCodedCharSetId());
    md.setFormat(header.format());
    md.setEncoding(platform.getInt("encoding"));
    md.setCodedCharSetId(platform.getInt("ccsid"));
    ((MQHeader) header).write(new DataOutputStream(data), md.getEncoding(), md.getCodedCharSetId());
  }

  static Object property(com.ibm.msg.client.provider.ProviderMessage message, String name) {
    try {
      return JSONObject.wrap(message.getObjectProperty(name));
    } catch (Exception error) {
      throw new IllegalStateException(error);
    }
  }

  static JSONObject read(JSONObject request) throws Exception {
    var md = env.newMQMD();
    md.setFormat("%-8s".formatted(request.getString("format")));
    md.setCodedCharSetId(request.getInt("ccsid"));
    md.setEncoding(request.getInt("encoding"));
    md.setCorrelId(hex.parseHex(request.getString("correlId")));
    md.setVersion(2);
    md.setGroupId(hex.parseHex(request.getString("groupId")));
    md.setMsgFlags(request.getInt("flags"));
    md.setPersistence(1);
    md.setPriority(request.getInt("priority"));
    md.setPutDate(request.optString("putDate", "20260101"));
    md.setPutTime(request.optString("putTime", "00000000"));
    var data = hex.parseHex(request.getString("data"));

    var marshal = WMQMarshal.newReceiveMarshal();
    var settings = new JSONObject().put("rawBody", request.optBoolean("rawBody"));
    marshal.importMQMDMesageBuffer(session, queue(settings), md, ByteBuffer.wrap(data), 0, data.length, null);
    var message = marshal.exportProviderMessage(false);
    var properties = new JSONObject();
    for (var names = message.getPropertyNames(); names.hasMoreElements(); ) {
      var name = (String) names.nextElement();
      if (!name.startsWith("JMS")) properties.put(name, JSONObject.wrap(message.getObjectProperty(name)));
    }
    var correlationBytes = message.getJMSCorrelationIDAsBytes();
    return new JSONObject()
        .put("kind", message.getClass().getSimpleName())
        .put("bytes", message instanceof WMQBytesMessage bytes && bytes.getBytes() != null
            ? hex.formatHex(bytes.getBytes()) : null)
        .put("text", message instanceof WMQTextMessage text ? text.getText() : null)
        .put("correlationId", message.getJMSCorrelationID())
        .put("correlationBytes", correlationBytes == null ? null : hex.formatHex(correlationBytes))
        .put("groupId", message.getStringProperty("JMSXGroupID"))
        .put("destination", message.getJMSDestinationAsString())
        .put("replyTo", message.getJMSReplyToAsString())
        .put("coding", new JSONArray(List.of("JMS_IBM_Format", "JMS_IBM_Character_Set", "JMS_IBM_Encoding").stream()
            .map(name -> property(message, name)).toList()))
        .put("type", message.getJMSType())
        .put("priority", message.getJMSPriority())
        .put("expiration", message.getJMSExpiration())
        .put("timestamp", message.getJMSTimestamp())
        .put("properties", properties);
  }
}

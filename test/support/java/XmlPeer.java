import com.fasterxml.jackson.databind.JsonNode;
import java.io.ByteArrayInputStream;
import java.io.StringReader;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.transform.dom.DOMSource;
import javax.xml.transform.stream.StreamSource;
import javax.xml.validation.Schema;
import javax.xml.validation.SchemaFactory;
import javax.xml.xpath.XPathFactory;
import org.w3c.dom.Document;
import org.xml.sax.SAXException;

/** The JDK's parser and validator, which check the XML that we write independently. */
public class XmlPeer {
  /** For each document in base64, the text at each XPath, or why the document is not valid. */
  public List<Map<String, Object>> read(JsonNode params) throws Exception {
    Schema schema = SchemaFactory.newDefaultInstance().newSchema(new StreamSource(new StringReader(params.get("xsd").asText())));
    List<Map<String, Object>> results = new ArrayList<>();
    for (JsonNode encoded : params.get("documents")) {
      try {
        byte[] bytes = Base64.getDecoder().decode(encoded.asText());
        Document document = DocumentBuilderFactory.newDefaultNSInstance().newDocumentBuilder().parse(new ByteArrayInputStream(bytes));
        schema.newValidator().validate(new DOMSource(document));
        List<String> texts = new ArrayList<>();
        for (JsonNode path : params.get("paths")) texts.add(XPathFactory.newDefaultInstance().newXPath().evaluate(path.asText(), document));
        results.add(Map.of("texts", texts));
      } catch (SAXException error) {
        results.add(Map.of("error", error.getMessage()));
      }
    }
    return results;
  }
}

import com.fasterxml.jackson.databind.JsonNode;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.List;

/** Java's BigDecimal, which checks our arithmetic independently. */
public class DecimalPeer {
  /** Each case is a first number, and steps that are applied to it in turn. An arithmetic error gives null. */
  public List<String> compute(JsonNode params) {
    List<String> results = new ArrayList<>();
    for (JsonNode one : params.get("cases")) {
      try {
        BigDecimal value = new BigDecimal(one.get("first").asText());
        for (JsonNode step : one.get("steps")) value = apply(value, step.get("operator").asText(), step.get("operand").asText());
        results.add((value.signum() == 0 && value.scale() < 0 ? BigDecimal.ZERO : value).toPlainString());
      } catch (ArithmeticException error) {
        results.add(null);
      }
    }
    return results;
  }

  private static BigDecimal apply(BigDecimal value, String operator, String operand) {
    BigDecimal other = new BigDecimal(operand);
    return switch (operator) {
      case "+" -> value.add(other);
      case "-" -> value.subtract(other);
      case "*" -> value.multiply(other);
      case "/" -> value.divide(other, MathContext.DECIMAL128);
      case "%" -> value.remainder(other);
      case "compare" -> BigDecimal.valueOf(value.compareTo(other));
      default -> value.setScale(other.intValueExact(), RoundingMode.valueOf(operator.replace("Half", "Half_").toUpperCase()));
    };
  }
}

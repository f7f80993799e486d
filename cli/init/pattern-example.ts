// Makes up a short text that matches an XSD's pattern.

const maxLength = 1000;

/** A class with its subtraction, a Unicode property, any other escape, a count, or one character. */
const token = /\[(?:\\.|[^[\]\\])*(?:\[(?:\\.|[^\]\\])*\])?\]|\\[pP]\{[^}]*\}|\\.|\{\d+(?:,\d*)?\}|[^]/gu;

const candidates = Array.from('A1a0BCDEFGHIJKLMNOPQRSTUVWXYZbcdefghijklmnopqrstuvwxyz23456789 -+./:_@*#');

/** Takes the first alternative and the fewest repeats. The text may fail a pattern that is out of the ordinary. */
export function patternExample(pattern: string): string {
  const tokens = [...(pattern.match(token) ?? [])];
  function alternatives(): string {
    const first: string[] = [];
    let parts = first;
    for (let next = tokens.shift(); next !== undefined && next !== ')'; next = tokens.shift()) {
      if (next === '|') parts = [];
      else if (next === '(') parts.push(alternatives());
      else if (/^[?*+{]/.test(next)) parts.push((parts.pop() ?? '').repeat(fewest(next)).slice(0, maxLength));
      else parts.push(characterOf(next));
    }
    return first.join('');
  }
  return alternatives();
}

const fewest = (count: string): number =>
  count === '+' ? 1 : Math.min(Number.parseInt(count.slice(1)) || 0, maxLength);

function characterOf(atom: string): string {
  if (/^\\[^A-Za-z]$/.test(atom)) return atom.slice(1);
  if (!/^[[\\.]/.test(atom)) return atom;
  const [, kept = atom, subtracted] = /^(\[.*)-(\[.*\])\]$/.exec(atom) ?? [];
  const fits = (set: string, character: string): boolean => {
    try {
      return new RegExp(set.replace(/\\[ic]/g, '\\w'), set.includes('\\p') ? 'u' : '').test(character);
    } catch {
      return false;
    }
  };
  const isAllowed = (one: string): boolean =>
    subtracted === undefined ? fits(atom, one) : fits(`${kept}]`, one) && !fits(subtracted, one);
  return candidates.find(isAllowed) ?? atom.charAt(1);
}

/** Tells before parsing, so that nothing recursive ever meets JSON that is too deep for it. */
export function nestsDeeperThan(json: string, limit: number): boolean {
  let depth = 0;
  let quoted = false;
  for (let i = 0; i < json.length; i++) {
    const letter = json[i];
    if (letter === '"') quoted = !quoted;
    else if (quoted) i += letter === '\\' ? 1 : 0;
    else if (letter === '{' || letter === '[') depth++;
    else if (letter === '}' || letter === ']') depth--;
    if (depth > limit) return true;
  }
  return false;
}

import { apiKey, jobsPath } from "./api.js";

const shellWord = (text) => (/^[\w@%+=:,./-]+$/.test(text) ? text : `'${text.replaceAll("'", `'\\''`)}'`);

// In -F, curl gives a meaning to , and ; in a file's name, and to a leading @ or < in a value.
function argument([name, value]) {
  if (value instanceof File) {
    const file = /^\w[\w.-]*$/.test(value.name) ? value.name : `"./${value.name.replace(/["\\]/g, "\\$&")}"`;
    return `-F ${shellWord(`${name}=@${file}`)}`;
  }
  return `${/^[\w.+-]+$/.test(value) ? "-F" : "--form-string"} ${shellWord(`${name}=${value}`)}`;
}

// curlLine is the POSIX shell command that submits the same job. It never holds the key itself.
export function curlLine(name, parts) {
  const key = apiKey() ? ['-H "Authorization: Bearer $TWOMETRIC_API_KEY"'] : [];
  return [`curl ${shellWord(location.origin + jobsPath(name))}`, ...key, ...parts.map(argument)].join(" \\\n  ");
}

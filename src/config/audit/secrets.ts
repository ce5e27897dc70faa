import { columnOf } from '../../catalog/catalog.js';
import type { Column, Table } from '../../catalog/catalog.js';
import { isNumeric } from '../../request/operators.js';
import { typeOfColumn } from '../model/resolve-field.js';
import { anyOf, endingIn, exactly, having, spelt, subjectOf } from './words.js';

// Judged by names and types alone: no row is read. Where a name could be either, it counts as a secret.

/** What makes a `key` a secret, unlike a `sort_key`. */
const KEY_KINDS = anyOf(`
  api access private priv secret mac hmac sign signing signature encrypt encryption decryption crypt crypto enc cipher
  auth authentication authorization licen[cs]e session master app application client consumer shared stream
  activation reset recovery server aes rsa ssh ssl tls gpg pgp deploy webhook service account security unsubscribe
  confirmation verification validation invite invitation login otp totp mfa jwt admin write ingest integration
  subscription merchant mch pay developer reply bounce feed rss push share stripe openai anthropic sendgrid mailgun aws akismet`);
/** What makes a `code` a secret, unlike a `country_code`. */
const CODE_KINDS = anyOf(`
  auth authentication authorization oauth2? verification verify validation confirm confirmation activation activate
  reset recovery backup scratch otp sms security secret access invite invitation login signin one_?time mfa 2fa
  two_?factor device captcha unlock magic email`);

const SECRET_PARTS = new RegExp(
  [
    'passw|passphrase|passcode|pwd|secret(?!ar|ion)|token(?!i[sz])|credential|ciphertext|keystore|mnemonic',
    `(?:^|_)${KEY_KINDS}_?(?:v\\d_)?keys?\\d*(?:_|$)|(?:api|private|access)_?key`,
    `(?:^|_)${CODE_KINDS}_?codes?(?:_|$)`,
  ].join('|'),
);
const SECRET_WORDS = having(`
  pass pw pin pincode salt otp totp hotp ssn cvv cvc jwt jwk nonce ha1b? ha2 psk pkey p256dh rands bearer cookies?
  encrypted crypted iv dsn bcrypt code_verifier code_challenge security_stamp security_answer social_security_number
  conn(?:ection)?_?(?:string|str|uri|url) (?:database|db|jdbc|redis|amqp|smtp|webhook|hook|import|reset|magic)_(?:ur[il]|link)
  (?:request|http|custom|auth|authorization)_headers? request_(?:params|body) response_body
  (?:env|environment|yaml)_var(?:iable)?s session_?(?:id|data) (?:key|seed)_(?:material|phrase)
  (?:key|private|priv)_pem (?:mfa|2fa|two_?factor)_(?:seed|recovery|backup) auth_data
  (?:verification|verify|confirmation|activation|invite|invitation|recovery|unsubscribe)_(?:ur[il]|link)
  senha contrasena kennwort mot_de_passe wachtwoord haslo mima`);
const SECRET_NAMES = exactly('auth authorization basic_auth verifier');
/** A number is a secret only if it is the code itself, unlike `token_count` and `max_tokens`. */
const SECRET_NUMBERS = new RegExp(
  `${endingIn('pin pin_?code otp passcode password secret ssn cvv cvc').source}|(?:^|_)${CODE_KINDS}_?code$|^token$`,
);
/** These tell about a secret, and are not it. */
const ABOUT = endingIn(`
  type kind name label title description count length size alg algo algorithm method policy format status mode
  version scopes? endpoint provider source symbol address usage limit expiry expires expiration ttl lifespan at on by
  enabled required colou?r public_key token_ur[il] flow (?:token|credential|secret|password)_id`);

const HASH = /hash(?!tag)|(?:^|_)digest(?:_|$)/;
/** The hash of one of these identifies it, and opens nothing. */
const HASHED_CONTENT = having(`
  commit git tree blob content file image avatar photo media asset upload attachment document body text url path query
  schema migration block tx txn transaction geo geohash row record data diff etag info perceptual phash sha md5
  checksum manifest package artifact build source revision version parent prev previous daily weekly`);

const CREDENTIAL_TABLES = new RegExp(
  `(?:^|_)${anyOf(`
    credential secret password passkey otp totp nonce captcha jwk key_?pair key_?store magic_link flow_state
    data_protection_key persisted_grant
    ${KEY_KINDS}_?key ${CODE_KINDS}_?code
    (?:access|refresh|auth|api|bearer|reset|verification|confirmation|login|remember|session|id|oauth2?)_?token
    password_(?:reset|history|recovery)(?:_request)? (?:two|second)_?factor (?:mfa|2fa|otp|totp|webauthn|u2f)_\\w*(?:factor|challenge|device|registration)
    oauth2?_(?:\\w+_)?(?:grant|authorization|state) persistent_login relay_state
    (?:user|auth|login|web|http|oauth2?|sso|saml|client|admin|django|spring)_?session(?:_attribute|_note)?`)}(?:_(?:entity|store|data|info))?$`,
);
/** A conference has sessions too, and a ledger tokens. The columns tell. */
const MAYBE_CREDENTIAL_TABLES = /(?:token|session|(?:^|_)(?:key|verification|challenge|authenticator))$/;
const SIGNS_OF_CREDENTIALS = having(`
  expires? expired expiry expiration not_after revoked user_agent ip last_activity last_used sid sess session_?key`);
const BARE_SESSION_COLUMNS = exactly('data payload');
const IN_CREDENTIAL_TABLES = endingIn(`
  key code value val parent data payload content sid sess jti series challenge state seed bytes blob hash digest
  authentication attributes`);

/** Tables in which a plain `code` or `key` lets its holder in. */
const GRANTING_TABLES =
  /(?:^|_)(?:sms|otp|mfa|reset|login)(?:_|$)|verif|confirmation|activation|invit|captcha|licen[cs]e|web_?hook|gift_?card|(?:^|_)shared?_link/;
const GRANTS = exactly('code key');
/** Whoever has a hook's URL can post to it, and the text of a sent message has the code that it carried. */
const SECRETS_BY_TABLE: readonly [table: RegExp, column: RegExp][] = [
  [/web_?hook$/, endingIn('url uri')],
  [/sms_(?:log|message|record)$/, endingIn('content params body')],
  [/(?:^|_)cert(?:ificate)?$/, exactly('key')],
  // A queued job carries the mail that it is to send, and a cache whatever was put into it.
  [/^(?:failed_|delayed_)?job$/, exactly('payload handler')],
  [/(?:^|_)cache(?:_(?:entry|item|table))?$/, exactly('value data')],
];

const SETTINGS_TABLES = having(`
  setting config configuration conf cfg variable var env environment preference pref secret kv key_?value plugin_store
  sysconfig usermeta`);
/** These are settings too, unless they describe goods or questions. */
const MAYBE_SETTINGS_TABLES = endingIn(
  'option property parameter param attribute attr meta system (?:app|system)_state',
);
const DESCRIBED = having(`
  product item variant sku spu good category catalog listing order poll question survey quiz answer select field form
  post term asset`);
const SETTING_VALUES = having('value values val');
const SETTING_NAMES = endingIn('key name var code variable setting param attribute');
const SETTING_BLOBS = endingIn('data content');

/** What connects to another system keeps its keys among its options. */
const CONNECTING_TABLES = having(
  'integration provider connector connection channel gateway data_?source login_source webhook hook config service instance',
);
const OPTION_BLOBS = endingIn('config configuration cfg settings options properties params headers');

function kindOf({ type }: Column): 'number' | 'plain' | 'text' {
  const fieldType = typeOfColumn(type.item ?? type);
  if (isNumeric(fieldType)) return 'number';
  return /^(BOOLEAN|DATE|DATE_TIME|ENUM)$/.test(fieldType) || /^(time|interval)/.test(type.name) ? 'plain' : 'text';
}

function isSecretName(name: string, table: Table): boolean {
  if (ABOUT.test(name)) return false;
  if (SECRET_PARTS.test(name) || SECRET_WORDS.test(name) || SECRET_NAMES.test(name)) return true;
  return HASH.test(name) && !HASHED_CONTENT.test(/^(hash|digest)$/.test(name) ? subjectOf(table.name) : name);
}

function isSecretAlone(table: Table, column: Column): boolean {
  const name = spelt(column.name);
  const kind = kindOf(column);
  if (kind === 'number') return SECRET_NUMBERS.test(name);
  // It names a row of another table, and is judged by the column that it points at.
  const isPointer = name.endsWith('_id') && table.foreignKeys.some(({ columns }) => columns.includes(column.name));
  return kind === 'text' && !isPointer && isSecretName(name, table);
}

/** Whether the table exists to hold credentials or sessions. */
export function holdsCredentials(table: Table): boolean {
  const subject = subjectOf(table.name);
  if (CREDENTIAL_TABLES.test(subject)) return true;
  if (!MAYBE_CREDENTIAL_TABLES.test(subject)) return false;
  const names = table.columns.map(({ name }) => spelt(name));
  if (subject === 'session' && names.some((name) => BARE_SESSION_COLUMNS.test(name))) return true;
  if (subject.endsWith('token') && names.some((name) => /^(key|value|code)$/.test(name))) return true;
  const isOwnId = (name: string): boolean => /^session_?id$/.test(spelt(name));
  return (
    table.columns.some((column) => !isOwnId(column.name) && isSecretAlone(table, column)) ||
    (!/(idempotency|cache)_key$/.test(subject) && names.some((name) => SIGNS_OF_CREDENTIALS.test(name)))
  );
}

function holdsSettings(table: Table): boolean {
  const subject = subjectOf(table.name);
  return SETTINGS_TABLES.test(subject) || (MAYBE_SETTINGS_TABLES.test(subject) && !DESCRIBED.test(subject));
}

function isSecretHere(table: Table, column: Column): boolean {
  const name = spelt(column.name);
  const kind = kindOf(column);
  const subject = subjectOf(table.name);
  // The id of a chat or a visit is no cookie.
  const isSession = /session_?id$/.test(name) && (subject.endsWith('session') || column.type.name === 'uuid');
  if (isSecretAlone(table, column)) return !isSession || holdsCredentials(table);
  if (kind === 'plain' || ABOUT.test(name)) return false;
  if (GRANTS.test(name) && GRANTING_TABLES.test(subject) && !/template|channel|type/.test(subject)) return true;
  if (kind === 'number') return name === 'code' && holdsCredentials(table);
  if (SECRETS_BY_TABLE.some(([tables, names]) => tables.test(subject) && names.test(name))) return true;
  if (OPTION_BLOBS.test(name) && CONNECTING_TABLES.test(subject)) return true;
  if (holdsSettings(table)) {
    const isNamed = table.columns.some((other) => SETTING_NAMES.test(spelt(other.name)));
    if (SETTING_VALUES.test(name) || (isNamed && SETTING_BLOBS.test(name))) return true;
  }
  // A session's id is commonly its cookie.
  const isCookie = name === 'id' && subject.endsWith('session');
  return (isCookie || IN_CREDENTIAL_TABLES.test(name)) && holdsCredentials(table);
}

/** `tables` has those that foreign keys point at: such a key holds the very values of its target. */
export function looksSecret(table: Table, column: Column, tables: ReadonlyMap<number, Table>): boolean {
  return (
    isSecretHere(table, column) ||
    table.foreignKeys.some(({ columns, references, targetId }) => {
      const name = references[columns.indexOf(column.name)];
      const target = tables.get(targetId);
      if (name === undefined || !target) return false;
      // Only the tables that were asked for have their columns.
      return isSecretHere(target, columnOf(target, name) ?? { ...column, name });
    })
  );
}

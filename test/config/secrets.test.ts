import { join } from 'node:path';
import { beforeAll, expect, test } from '@jest/globals';
import { writeInitialConfig } from '../../src/config/index.js';
import { database, folder } from './helpers.js';

// Each table with its columns, which are text unless a type follows the colon. `!` marks what must be left out.
const TABLES = `
  !api_keys key name
  !sms_code code mobile
  !refresh_tokens parent revoked:bool
  !personal_access_tokens token_digest name
  !UserApiKey keyHash
  !oauth2_access_token access_token
  !oauth_access_grants redirect_uri
  !oauth2_authorization_code code
  !one_time_tokens token_hash
  !email_tokens email token_hash
  !authtoken_token key created:timestamptz
  !VerificationToken identifier
  !verification identifier value expiresAt:timestamptz
  !django_session session_key session_data
  !sessions user_agent ip:inet
  !Session sessionToken
  !offline_user_session data
  !credential secret_data
  !fed_user_credential salt:bytea
  !webauthn_credentials public_key
  !mfa_factors secret
  !mfa_challenges otp_code
  !two_factor scratch_hash
  !user_second_factors data
  !user_security_keys credential_id
  !flow_state auth_code
  !password_resets email
  !user_passwords password_algorithm
  !recovery_codes code
  !signing_keys pem
  !secrets name data
  !socialaccount_socialtoken token
  !otp_totp_totpdevice key
  !AspNetUserTokens Name Value
  member name !ha1 !ha1b !passwd !auth_password domain
  users !encrypted_password !password_hash !salt !rands !reset_password_token !otp_secret !otp_backup_codes:text[] !pin:int !SecurityStamp !activation_key !email_change_token_new !tokens:jsonb !ssn !hash
  accounts password_changed_at:timestamptz has_password:bool password_hash_algo token_type token_expires_at:bigint !refresh_token !id_token !accesstoken !code_verifier !mac_key secret_name public_key
  clients client_id !secret !client_secret !registration_token token_endpoint_auth_method password_policy access_token_lifespan:int
  ci_variables key !value !encrypted_value !encrypted_value_iv protected:bool
  site_settings name !value value_type data_type:int
  sys_config config_name config_key !config_value
  wp_options option_name !option_value
  realm_attribute name !value
  component_config name !value
  system_parameters code !val_string
  plugin_store_rows key !value
  pay_channel code !config:jsonb
  login_source name !cfg
  web_hooks !url !token events !request_headers
  integrations title !encrypted_properties:bytea !slack_webhook_url !database_url
  push_subscriptions endpoint !p256dh !auth
  invites email !invite_key !code
  merchants !mch_key !aes_key !api_v3_key !stripe_key !private_key_pem
  sms_log mobile !template_content
  account_emailconfirmation !key
  api_access_log request_url !request_params
  deployments !env_vars:jsonb !access_key_id
  !DataProtectionKeys FriendlyName Xml
  !PersistedGrants Key Data
  people !mfa_seed !two_factor_recovery:text[] !verification_link !invite_url !auth_data !senha !mot_de_passe avatar_url
  certificates domain cert !key !key_pem !private_pem
  share_links name !key
  gift_cards !code balance:numeric
  devices name !push_key
  failed_jobs queue !payload
  cache key !value
  Systems name !value
  app_state key !value:jsonb
  country code name country_code postal_code
  products sort_key cache_key object_key idempotency_key i18n_key code barcode secretary compass passenger hashtag tokenizer
  completions token_count:int max_tokens:int total_tokens:bigint tokens:int pass_rate:numeric pinned:bool
  commits hash commit_hash content_hash geohash
  product_attribute name value
  poll_options value
  page_views session_id:uuid
  measurements key value
  dict_data label value code
  recipes salt:numeric
  talk_sessions title room starts_at:timestamptz
  chat_session title session_id
  tokens symbol decimals:int token_address token_name
  translation_keys key
  challenges title
  sms_template code content
  error_codes code message
  promo_codes code
  user_options email_digests:bool digest_after_minutes:int timezone
  facts customer_key:int date_key:int
  documents access_code_required:bool key_points keywords signature`;

const tables = TABLES.trim()
  .split('\n')
  .map((line) => {
    const [table, ...columns] = line.trim().split(' ');
    return { table: table!, columns: columns.map((column) => column.split(':')) };
  });
const bare = (name: string) => name.replace('!', '');

let skipped: string[];
beforeAll(async () => {
  const statements = tables.map(({ table, columns }) => {
    const definitions = columns.map(([name, type = 'text']) => `"${bare(name!)}" ${type}`);
    return `create table "${bare(table)}" (id int primary key, ${definitions.join(', ')})`;
  });
  const { url } = await database(statements.join(';'));
  ({ skipped } = await writeInitialConfig({ out: join(folder, 'secrets.yaml'), env: { DATABASE_URL: url } }));
});

test.each(tables)('$table', ({ table, columns }) => {
  const leftOut = skipped.map((line) => /^Skipped (.*?):/.exec(line)![1]!);
  const secrets = columns.filter(([name]) => name!.startsWith('!')).map(([name]) => `${table}.${bare(name!)}`);
  expect(leftOut.filter((name) => name.split('.')[0] === bare(table))).toEqual(
    table.startsWith('!') ? [bare(table)] : secrets,
  );
});

// The package's public names. The Express guard is in its own entry point, "@ambit-authz/client/express".

export type { Change, Results } from "./batch.js";
export { Ambit } from "./client.js";
export {
  AmbitError,
  ConflictError,
  CursorExpiredError,
  ForbiddenError,
  InvalidError,
  NotFoundError,
  SignatureError,
  UnauthenticatedError,
  UnavailableError,
} from "./errors.js";
export type { FeedPage, FeedQuery } from "./feed.js";
export type { Changes } from "./generated/changes.js";
export type { components, operations, paths } from "./generated/openapi.js";
export type { Query } from "./generated/operations.js";
export type * from "./generated/schemas.js";
export type { Listing, Page } from "./listing.js";
export type { Answer, CallOptions, ChangeOptions, Config, Settings } from "./options.js";
export type { Upload } from "./request.js";
export { type Columns, filterToSQL, type SQLCondition, type SQLOptions } from "./sql.js";
export { type DeliveryHeaders, verifyWebhook } from "./webhooks.js";

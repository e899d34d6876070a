package console

import "github.com/gin-gonic/gin"

// routes lists every page with its forms. IDs travel in the query, since browsers rewrite paths such as "..".
func (s *console) routes(r gin.IRouter) {
	r.GET("/assets/:name", s.serveAsset)
	r.GET("", s.signedIn(home))
	r.GET("/", s.signedIn(home))
	r.POST("/signout", s.open(signOut))
	r.GET("/suggestions", s.signedIn(suggestions))
	s.signInRoutes(r)

	s.page(r, "/team", team, forms{
		"role": changeRole, "suspend": suspend, "reinstate": reinstate, "reset-mfa": resetMFA, "remove": remove,
		"resend": resendInvitation, "revoke-invitation": revokeInvitation, "members": bulkMembers, "invitations": bulkInvitations,
	})
	s.page(r, "/team/invite", invitation, forms{"invite": invite})
	s.page(r, "/team/person", person, forms{
		"access": changeAccess, "suspend": suspend, "reinstate": reinstate, "reset-mfa": resetMFA, "remove": remove, "transfer": transfer,
		"grant": grant, "revoke-grant": revokeGrant, "unshare": unshare, "owner": changeOwner,
		"end-session": endSession, "revoke-key": revokeKey, "join": joinGroup, "leave": leaveGroup, "unlink": unlink,
	})
	s.page(r, "/team/import", importForm, forms{"preview": previewImport, "import": applyImport})
	s.page(r, "/groups", groups, forms{"groups": bulkGroups})
	s.page(r, "/groups/new", newGroup, forms{"create": createGroup})
	s.page(r, "/groups/group", group, forms{
		"access": changeGroup, "delete": deleteGroup, "join": joinGroup, "leave": leaveGroup, "nest": addSubgroup, "unnest": removeSubgroup,
		"grant": grant, "revoke-grant": revokeGrant, "unshare": unshare, "members": bulkGroupMembers,
	})
	s.page(r, "/resources/import", importForm, forms{"preview": previewImport, "import": applyImport})
	s.page(r, "/resources", resourceTree, forms{"add-environment": addEnvironment})
	s.page(r, "/resources/list", resourceList, forms{"resources": bulkResources})
	s.page(r, "/resources/object", object, forms{
		"share": share, "share-group": shareWithGroup, "unshare": unshare, "owner": changeOwner, "rename": renameObject, "move": move, "delete": deleteObject,
	})
	s.page(r, "/roles", roles, nil)
	s.page(r, "/roles/edit", roleEditor, forms{"save": saveRole, "delete": deleteRole})
	s.page(r, "/conditions", conditions, forms{"save": saveCondition, "revise": conditions})
	s.page(r, "/why", why, nil)
	s.page(r, "/review", review, nil)
	s.page(r, "/review/export", exportReview, nil)
	s.page(r, "/audit", audit, nil)
	s.page(r, "/audit/export", exportAudit, nil)
	s.page(r, "/keys", keys, forms{"revoke-key": revokeKey, "keys": bulkKeys})
	s.page(r, "/keys/new", newKey, forms{"create": createKey})
	s.page(r, "/sign-on", signOn, forms{"add": addConnection, "create-token": createSCIMToken, "revoke-token": revokeSCIMToken})
	s.page(r, "/sign-on/connection", connection, forms{
		"client": saveClient, "metadata": saveMetadata, "options": saveOptions, "on": turnOn, "off": turnOff,
		"map": mapGroup, "unmap": unmapGroup, "delete": deleteConnection,
	})
	s.page(r, "/sign-on/test", beginTest, nil)
	s.page(r, "/plan", plans, nil)
	s.page(r, "/support", supportGrants, forms{"end": endSupportGrant})
	s.page(r, "/support/new", newSupportGrant, forms{"create": createSupportGrant})
	s.page(r, "/settings", settings, forms{"rename": renameTenant, "delete": deleteTenant})
	s.page(r, "/second-factor", secondFactor, forms{"enrol": enrol})
	s.page(r, "/tenants", tenants, forms{"plan": changePlan})
	s.page(r, "/tenants/new", newTenant, forms{"create": createTenant})
	s.page(r, "/tenants/tenant", tenant, forms{"rename": renameTenant, "plan": changePlan, "delete": deleteTenant})
	s.page(r, "/accounts", accounts, nil)
	s.page(r, "/accounts/new", newStaff, forms{"create": addStaff})
	s.page(r, "/accounts/account", account, forms{
		"describe": describeAccount, "role": changePlatformRole, "deactivate": deactivate, "reactivate": reactivate, "erase": erase,
	})
}
